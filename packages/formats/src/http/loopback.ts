/** Judged by name alone, so that no answer from DNS can turn encryption off. */
export function isLoopback({ hostname }: URL): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname)
}
