import { X509Certificate } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { createSecureContext } from 'node:tls'
import { messageOf, UsageError } from '../protocol/errors.js'
import { isLoopback } from '../server/access.js'
import type { ListenOptions } from '../server/http-server.js'
import type { ParsedLocation } from '../transport/location.js'
import { type Flag, type Invocation, listIn, wholeNumber } from './command.js'

const USUAL_PORT = '9200'

export const SERVE_FLAGS: Readonly<Record<string, Flag>> = {
  port: { value: 'PORT', help: 'The port to listen on; 0 picks a free one (default: 9200)' },
  host: { value: 'ADDRESS', help: 'The address to listen on (default: 127.0.0.1)' },
  'read-only': { help: 'Refuse every request that would change the data' },
  'tls-cert': { value: 'FILE', help: 'Serve HTTPS with this PEM certificate' },
  'tls-key': { value: 'FILE', help: "The certificate's PEM private key" },
  cors: {
    value: 'ORIGINS',
    isList: true,
    help: 'Let the pages of these origins, separated by commas, call the server',
  },
  'allow-host': { value: 'NAMES', isList: true, help: 'On loopback, also accept these names in the Host header' },
  insecure: { help: 'Allow a --host beyond this machine with no password or API key' },
}

/** Secrets come from the environment, since anyone on the machine can read a command line. */
export function listenOptionsOf(flags: Invocation['flags'], location: ParsedLocation): ListenOptions {
  const { LIMBER_PASSWORD: password, LIMBER_API_KEY: apiKey } = process.env
  const host = flags.host ?? '127.0.0.1'
  if (!isLoopback(host) && !password && !apiKey && flags.insecure === undefined) {
    throw new UsageError(
      `--host ${host} would let anyone who can reach this machine read and delete the data. Set LIMBER_PASSWORD or LIMBER_API_KEY, or say --insecure.`,
    )
  }
  return {
    port: wholeNumber('port', flags.port ?? defaultPort(location), 65_535),
    host,
    readOnly: flags['read-only'] !== undefined,
    tls: readTls(flags['tls-cert'], flags['tls-key']),
    password: password || undefined,
    apiKeys: apiKey ? [apiKey] : [],
    hostNames: listIn(flags['allow-host']),
    origins: listIn(flags.cors)?.map(checkedOrigin),
  }
}

/** A free one, if the usual one belongs to the very cluster that is to be served. */
function defaultPort(location: ParsedLocation): string {
  const urls = location.kind === 'http' ? location.urls : []
  return urls.some(({ hostname, port }) => isLoopback(hostname) && port === USUAL_PORT) ? '0' : USUAL_PORT
}

export function fingerprintOf({ tls }: ListenOptions): string | undefined {
  return tls && new X509Certificate(tls.cert).fingerprint256
}

function readTls(certFile: string | undefined, keyFile: string | undefined): ListenOptions['tls'] {
  if (certFile === undefined && keyFile === undefined) return undefined
  if (certFile === undefined || keyFile === undefined) throw new UsageError('Give --tls-cert and --tls-key together.')
  try {
    const tls = { cert: readFileSync(certFile), key: readFileSync(keyFile) }
    createSecureContext(tls)
    return tls
  } catch (error) {
    throw new UsageError(`${certFile} and ${keyFile} must be a PEM certificate and its key: ${messageOf(error)}`)
  }
}

function checkedOrigin(text: string): string {
  if (text === '*') return text
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return new URL(text).origin
  throw new UsageError(`--cors takes origins such as http://localhost:3000, or *, and not "${text}".`)
}
