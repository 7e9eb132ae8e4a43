export { gradleArguments, gradleCommand, gradleInputs, gradleProject } from './keys.ts'
export { GradlePlugin } from './plugin.ts'
