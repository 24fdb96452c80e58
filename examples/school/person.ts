import { randomBytes } from 'node:crypto'
import { z } from 'zod'
import { line } from '../plumbing/input.js'

export const ROLES = ['teachers', 'students'] as const
export type Role = (typeof ROLES)[number]

/** Ids keep to ASCII, which all four stores put in the same order. */
export const personId = z.string().regex(/^\w[\w-]{0,63}$/, 'must be 1 to 64 letters, digits, "_" or "-"')
export const names = z.object({ first_name: line(100), last_name: line(100) })
export type Names = z.infer<typeof names>

export interface Person extends Names {
  id: string
  created: Date
  updated: Date
}

/** A new id starts with the time, so a list in the order of ids has the newest last. */
export function newPerson({ first_name, last_name }: Names): Person {
  const now = new Date()
  const id = `${now.getTime().toString(36)}-${randomBytes(6).toString('hex')}`
  return { id, first_name, last_name, created: now, updated: now }
}
