import { ConnectionError, LimberError, messageOf } from '../protocol/errors.js'

const UNTRUSTED = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY/
const BEFORE_SENDING = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$/

const ADVICE: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'nothing is listening there. Is the server running?',
  ENOTFOUND: 'there is no host of that name.',
  ERR_SSL_WRONG_VERSION_NUMBER: 'it does not speak TLS. Try http:// in place of https://.',
}

/** Explains why a socket gave no reply. Where the caller cannot tell whether the request left, the error's code does. */
export function socketFailure(origin: string, cause: unknown, sent?: boolean): LimberError {
  if (cause instanceof LimberError) return cause
  const code = String((cause as { code?: unknown } | undefined)?.code)
  const untrusted = UNTRUSTED.test(code)
  const left = sent ?? !(untrusted || BEFORE_SENDING.test(code))
  const why = untrusted
    ? `${messageOf(cause)}. Give its certificate authority as tls.ca or tls.caFingerprint, or in NODE_EXTRA_CA_CERTS.`
    : (ADVICE[code] ?? (messageOf(cause) || code))
  const what = left ? `The connection to ${origin} broke` : `Cannot connect to ${origin}`
  return new ConnectionError(`${what}: ${why}`, { sent: left, cause: plainCopy(cause, code) })
}

/** An HTTP library's error can hold the bytes that were on the wire, so only its message and code are kept. */
function plainCopy(cause: unknown, code: string): Error {
  return Object.assign(new Error(messageOf(cause)), code === 'undefined' ? {} : { code })
}
