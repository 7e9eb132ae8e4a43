// Windows has no SIGTERM, and stops a service with Ctrl-C. An app that listens for SIGTERM gets that in its place.
const { emit } = process
let isStopping = false

process.emit = function (event, ...rest) {
  if (event !== 'SIGINT') return emit.call(this, event, ...rest)
  if (isStopping) return true
  isStopping = true
  if (this.listenerCount('SIGTERM') > 0) return emit.call(this, 'SIGTERM', 'SIGTERM', 15)
  return emit.call(this, event, ...rest)
}

// Node watches for a signal only while it has a listener.
process.prependOnceListener('SIGINT', () => {
  if (process.listenerCount('SIGINT') === 0) process.exit(130)
})
