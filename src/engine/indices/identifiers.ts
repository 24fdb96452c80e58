import { randomBytes } from 'node:crypto'

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_'
const IDS_PER_PREFIX = DIGITS.length ** 2

let prefix = ''
let issued = IDS_PER_PREFIX

/** 128 random bits, in the 22 characters that Elasticsearch uses for an index or a cluster. */
export function randomUuid(): string {
  return randomBytes(16).toString('base64url')
}

/** 20 characters, like Elasticsearch's: 108 random bits that serve a run of ids, and a counter. */
export function generateDocumentId(): string {
  if (issued === IDS_PER_PREFIX) {
    prefix = randomBytes(15).toString('base64url').slice(0, 18)
    issued = 0
  }
  const count = issued++
  return prefix + (DIGITS[count >> 6] + DIGITS[count & 63])
}
