import { get as getPlain } from 'node:http'
import { get as getSecure } from 'node:https'

export interface Answer {
  readonly status: number
  /** Its start, as far as it came in time. */
  readonly body: string
}

const MOST_BODY = 1 << 20

/** One GET, with no proxy, or null if nothing answers. The app's certificate is seldom for this address, so any will do. */
export function probe(url: string, milliseconds: number, signal: AbortSignal): Promise<Answer | null> {
  return new Promise((resolve) => {
    let answer: Answer | null = null
    const options = { agent: false, rejectUnauthorized: false, signal, headers: { accept: '*/*' } }
    const request = (url.startsWith('https:') ? getSecure : getPlain)(url, options, (response) => {
      const status = response.statusCode ?? 0
      answer = { status, body: '' }
      response.setEncoding('utf8').on('error', () => {})
      response.on('data', (text: string) => {
        answer = { status, body: answer?.body + text }
        if (answer.body.length > MOST_BODY) request.destroy()
      })
    })
    const timer = setTimeout(() => request.destroy(), milliseconds)
    request.on('error', () => {})
    request.on('close', () => {
      clearTimeout(timer)
      resolve(answer)
    })
  })
}
