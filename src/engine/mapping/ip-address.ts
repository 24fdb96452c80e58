import { illegalArgument } from '../errors.js'

// An address is kept as the 32 hex digits of its IPv6 form, which sort as addresses do. IPv4 lies in ::ffff:0:0/96.

const DIGITS = 32
const IPV4_PREFIX = '00000000000000000000ffff'
const IPV4 = /^(0|[1-9]\d{0,2})\.(0|[1-9]\d{0,2})\.(0|[1-9]\d{0,2})\.(0|[1-9]\d{0,2})$/
const GROUP = /^[\da-f]{1,4}$/

export function addressTerm(text: string): string {
  const term = text.includes(':') ? readIpv6(text) : readIpv4(text, IPV4_PREFIX)
  if (term === undefined) throw illegalArgument(`'${text}' is not an IP string literal.`)
  return term
}

/** In the shortest spelling, that of RFC 5952. */
export function addressText(term: string): string {
  if (term.startsWith(IPV4_PREFIX)) return Buffer.from(term.slice(IPV4_PREFIX.length), 'hex').join('.')
  const groups = (term.match(/.{4}/g) ?? []).map((group) => Number.parseInt(group, 16).toString(16))
  const zeros = groups.map((group) => (group === '0' ? '0' : 'x')).join('')
  const longest = (zeros.match(/0{2,}/g) ?? []).sort().at(-1)
  if (!longest) return groups.join(':')
  const start = zeros.indexOf(longest)
  return `${groups.slice(0, start).join(':')}::${groups.slice(start + longest.length).join(':')}`
}

/** The first and the last term of a network such as `10.0.0.0/8`. A plain address is a network of one. */
export function networkTerms(text: string): { readonly lower: string; readonly upper: string } {
  const [address, prefix, extra] = text.split('/')
  const term = addressTerm(address)
  if (prefix === undefined) return { lower: term, upper: term }
  const isIpv4 = term.startsWith(IPV4_PREFIX)
  if (isIpv4 && address.includes(':'))
    throw illegalArgument(`CIDR notation is not allowed with the IPv6-mapped IPv4 address [${address}]`)
  const hostBits = (isIpv4 ? 32 : 128) - Number(prefix)
  if (extra !== undefined || !/^\d+$/.test(prefix) || hostBits < 0)
    throw illegalArgument(`Expected [ip/prefix], with a prefix up to ${isIpv4 ? 32 : 128}, but was [${text}]`)
  const hostMask = (1n << BigInt(hostBits)) - 1n
  const last = BigInt(`0x${term}`) | hostMask
  const spell = (value: bigint) => value.toString(16).padStart(DIGITS, '0')
  return { lower: spell(last - hostMask), upper: spell(last) }
}

function readIpv4(text: string, prefix = ''): string | undefined {
  const octets = IPV4.exec(text)?.slice(1).map(Number)
  return octets?.every((octet) => octet <= 255) ? prefix + Buffer.from(octets).toString('hex') : undefined
}

/** A zone such as `%eth0` is dropped. */
function readIpv6(text: string): string | undefined {
  const [address] = text.toLowerCase().split('%')
  const lastGroup = address.slice(address.lastIndexOf(':') + 1)
  const dotted = readIpv4(lastGroup)
  const plain = dotted ? `${address.slice(0, -lastGroup.length)}${dotted.slice(0, 4)}:${dotted.slice(4)}` : address
  const halves = plain.split('::').map((half) => (half === '' ? [] : half.split(':')))
  if (halves.length > 2 || !halves.flat().every((group) => GROUP.test(group))) return undefined
  const [before, after] = halves.map((groups) => groups.map((group) => group.padStart(4, '0')).join(''))
  if (after === undefined) return before.length === DIGITS ? before : undefined
  return before.length + after.length < DIGITS ? before + after.padStart(DIGITS - before.length, '0') : undefined
}
