import {
  BuildError,
  baseDirectory,
  from,
  homepage,
  isFile,
  name,
  packageDescription,
  packageSummary,
  RootProject,
  type Signer,
  sequential,
  signer,
  signingKey,
} from 'lading/plugin'
import { release, repositoryDirectory, repositoryKeep, repositoryUrl } from '../keys.ts'

const OWN_FOLDER = { key: repositoryDirectory, remedy: "Give repositoryDirectory a folder of its own, such as 'site'." }

const destination = from(
  { directory: repositoryDirectory, url: repositoryUrl, keep: repositoryKeep, signer, baseDirectory },
  ({ baseDirectory, ...values }) => {
    const problems = [
      values.url === null && {
        message: 'The repository has no address to give to apt and dnf.',
        remedy: "Add repositoryUrl.set('https://packages.example.org'), with the address at which you will serve it.",
      },
      values.signer === null && {
        message: 'The repository has no key, and apt and dnf refuse an unsigned one.',
        remedy: "Add signingKey.set({ file: 'release.asc', passphrase: secret('PGP_PASSPHRASE') }).",
        key: signingKey,
      },
      isFile(values.directory) && { message: `${values.directory} is a file.`, ...OWN_FOLDER },
      values.directory === baseDirectory && {
        message: "The repository would lie among the project's own files, and be served and packaged with them.",
        ...OWN_FOLDER,
      },
    ].filter((problem) => problem !== false)
    if (problems.length > 0) throw new BuildError(problems)
    // dnf would take a dollar sign for one of its variables.
    const url = new URL(values.url as string).href.replace(/\/+$/, '').replaceAll('$', '%24')
    return { ...values, url, signer: values.signer as Signer }
  },
)

const product = { title: name, summary: packageSummary, description: packageDescription, homepage }

/** Never cached: other projects and other machines add to the same folder. */
export const addToRepository = sequential(
  destination,
  from(
    { destination, release, buildName: name.in(RootProject), ...product },
    async ({ destination, release, buildName, ...product }, ctx) =>
      (await import('./update.ts')).updateRepository({ ...destination, release, buildName, product }, ctx),
  ),
)
