import { X509Certificate } from 'node:crypto'
import { request as httpRequest } from 'node:http'
import { request as httpsRequest } from 'node:https'
import type { Socket } from 'node:net'
import type { DetailedPeerCertificate, TLSSocket } from 'node:tls'
import { buildConnector } from 'undici'
import { UsageError } from '../protocol/errors.js'
import { authorizationIn } from './credentials.js'
import { parseUrl } from './location.js'
import type { SocketOptions } from './transport.js'

type Connector = buildConnector.connector

const PROXY_TIMEOUT_MS = 10_000

/** Opens sockets as the options ask: with their certificates, through their proxy, and held to their fingerprint. */
export function socketConnector({ tls = {}, proxy }: SocketOptions): Connector {
  const { caFingerprint, ca, cert, key } = tls
  const pem = (given: string | Uint8Array | undefined) => (given === undefined ? undefined : Buffer.from(given))
  // A resumed session shows no certificates, and so could not be held to a fingerprint.
  const pinning = caFingerprint === undefined ? {} : { rejectUnauthorized: ca !== undefined, maxCachedSessions: 0 }
  const direct = buildConnector({ ca: pem(ca), cert: pem(cert), key: pem(key), ...pinning })
  const routed = proxy === undefined ? direct : tunnelled(direct, parseUrl(proxy))
  return caFingerprint === undefined ? routed : pinned(routed, caFingerprint)
}

function tunnelled(direct: Connector, proxy: URL): Connector {
  const request = proxy.protocol === 'https:' ? httpsRequest : httpRequest
  const credentials = authorizationIn(proxy)
  return (target, done) => {
    const secure = target.protocol === 'https:'
    const host = target.hostname.includes(':') ? `[${target.hostname}]` : target.hostname
    const path = `${host}:${target.port || (secure ? 443 : 80)}`
    const headers = { host: path, ...(credentials && { 'proxy-authorization': credentials }) }
    const tunnel = request(proxy.origin, { method: 'CONNECT', path, headers, agent: false, timeout: PROXY_TIMEOUT_MS })
    const fail = (why: string): void => done(new Error(`the proxy at ${proxy.origin} ${why}`), null)
    tunnel.once('timeout', () => tunnel.destroy(new Error('no answer')))
    tunnel.once('error', (error) => fail(`failed (${error.message})`))
    tunnel.once('connect', (reply, socket: Socket) => {
      socket.setTimeout(0).setNoDelay(true)
      if (reply.statusCode !== 200) {
        socket.destroy()
        fail(`refused with status ${reply.statusCode}`)
      } else if (secure) direct({ ...target, httpSocket: socket }, done)
      else done(null, socket)
    })
    tunnel.end()
  }
}

function pinned(connect: Connector, fingerprint: string): Connector {
  const wanted = fingerprint.replaceAll(':', '').toUpperCase()
  if (!/^[\dA-F]{64}$/.test(wanted)) throw new UsageError('tls.caFingerprint must be a SHA-256 digest: 64 hex digits.')
  return (target, done) =>
    connect(target, (error, socket) => {
      if (error) return done(error, null)
      if (isSignedBy((socket as TLSSocket).getPeerCertificate(true), wanted)) return done(null, socket)
      socket.destroy()
      done(new Error('its certificate does not come from the authority with the given fingerprint'), null)
    })
}

/** Anyone can append a public certificate to a chain, so each signature up to the pinned one is verified. */
function isSignedBy(presented: DetailedPeerCertificate, fingerprint: string): boolean {
  const seen = new Set<DetailedPeerCertificate>()
  for (let link = presented; link.raw && !seen.has(link); link = link.issuerCertificate) {
    seen.add(link)
    if (link.fingerprint256.replaceAll(':', '') === fingerprint) return true
    if (!link.issuerCertificate) return false
    const issuer = new X509Certificate(link.issuerCertificate.raw)
    if (!issuer.ca || !new X509Certificate(link.raw).verify(issuer.publicKey)) return false
  }
  return false
}
