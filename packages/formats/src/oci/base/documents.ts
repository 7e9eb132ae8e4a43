import { BuildError } from '@lading/common'
import * as z from 'zod/mini'
import { DIGEST } from '../reference.ts'

// The parts of the image spec's documents that Lading reads. Digests become file names, so their form is checked here.

const digest = z.string().check(z.regex(DIGEST))
const strings = z.nullish(z.array(z.string()))
const textMap = z.nullish(z.record(z.string(), z.string()))
const keySet = z.nullish(z.record(z.string(), z.unknown()))
const platform = { os: z.string(), architecture: z.string(), variant: z.optional(z.string()) }
const descriptor = { mediaType: z.string(), digest, size: z.int().check(z.gte(0)) }

export const indexSchema = z.object({
  manifests: z.array(z.object({ ...descriptor, platform: z.nullish(z.object(platform)), annotations: textMap })),
})

const manifestSchema = z.object({
  config: z.object(descriptor),
  layers: z.nullish(z.array(z.object(descriptor))),
})

export const manifestOrIndexSchema = z.union([indexSchema, manifestSchema])

export const configSchema = z.object({
  ...platform,
  config: z.nullish(
    z.looseObject({
      Env: strings,
      Entrypoint: strings,
      Cmd: strings,
      Labels: textMap,
      ExposedPorts: keySet,
      Volumes: keySet,
    }),
  ),
  rootfs: z.object({ type: z.literal('layers'), diff_ids: z.nullish(z.array(digest)) }),
  history: z.nullish(z.array(z.looseObject({ empty_layer: z.nullish(z.boolean()) }))),
})

export function parseDocument<T>(schema: z.ZodMiniType<T>, text: string, what: string): T {
  try {
    return schema.parse(JSON.parse(text))
  } catch (cause) {
    throw new BuildError(`${what} is not that of an OCI or Docker (schema 2) image.`, {
      remedy: 'Check that dockerBaseImage names a container image. skopeo copy --format oci converts an older one.',
      cause,
    })
  }
}
