import { randomBytes } from 'node:crypto'

/** Those of base64url, in the order of their bytes. */
const DIGITS = '-0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz'
const TIME_DIGITS = 7
const IDS_PER_PREFIX = DIGITS.length ** 2

let prefix = ''
let issued = IDS_PER_PREFIX

/** 128 random bits, in the 22 characters that Elasticsearch uses for an index or a cluster. */
export function randomUuid(): string {
  return randomBytes(16).toString('base64url')
}

/** 20 characters, like Elasticsearch's: the time and 66 random bits, which serve a run of ids, and a counter. So they rise. */
export function generateDocumentId(): string {
  if (issued === IDS_PER_PREFIX) {
    prefix = spellTime(Date.now()) + randomBytes(9).toString('base64url').slice(0, 11)
    issued = 0
  }
  const count = issued++
  return prefix + (DIGITS[count >> 6] + DIGITS[count & 63])
}

function spellTime(millis: number): string {
  return Array.from({ length: TIME_DIGITS }, (_, place) => DIGITS[Math.floor(millis / 64 ** place) % 64])
    .reverse()
    .join('')
}
