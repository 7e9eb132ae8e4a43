import { readFile, writeFile } from 'node:fs/promises'
import { defineBuild, dist, dynamic, inputKey, name, UniversalPlugin } from 'lading'

const deploy = inputKey<string>('deploy', 'Packages the app with the name=value pairs given after --.')

// lading deploy -- a=1 b=2
export default defineBuild({
  edition: 2,
  plugins: [UniversalPlugin],
  settings: [
    name.set('app'),
    deploy.set(
      dynamic({}, async (_, ctx) => {
        const path = ctx.resolve('src/universal/conf/app.properties')
        const original = await readFile(path)
        ctx.defer(() => writeFile(path, original))
        await writeFile(path, `${ctx.args.join('\n')}\n`)
        return dist
      }),
    ),
  ],
  aliases: { release: ['clean', 'dist'] },
})
