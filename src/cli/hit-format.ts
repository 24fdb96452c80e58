import { isRecord } from '../protocol/json.js'
import { printable } from '../protocol/printable.js'
import { bold, dim, usesColor, yellow } from './terminal.js'

interface Hit {
  readonly _id: string
  readonly _source: unknown
  readonly highlight?: Readonly<Record<string, readonly string[] | undefined>>
}

/** Unicode's noncharacters, which are set aside for a program's own use. A document with them can only add a highlight. */
export const MARKS = { open: '\ufdd0', close: '\ufdd1' }

const MARKED = /\ufdd0([^\ufdd0\ufdd1]*)\ufdd1/g
const MOST_FIELDS = 6
const LONGEST_VALUE = 200

/** A heading, then a line for each field, with those that matched first. */
export function formatHit({ _id, _source, highlight = {} }: Hit, rank: number, title: string | undefined): string {
  const values = new Map<string, string>()
  for (const [path, fragments = []] of Object.entries(highlight)) values.set(path, marked(fragments.join(' … ')))
  for (const [path, leaves] of leavesByPath(_source, '', new Map())) {
    if (!values.has(path)) values.set(path, oneLine(shortened(leaves.join(', '))))
  }
  const heading = (title !== undefined && values.get(title)) || oneLine(_id)
  const others = [...values].filter(([path]) => path !== title).slice(0, MOST_FIELDS)
  const lines = others.map(([path, value]) => `   ${dim(`${oneLine(path)}:`)} ${value}`)
  return [`${rank}. ${bold(heading)}`, ...lines].join('\n')
}

function marked(fragment: string): string {
  return oneLine(fragment).replace(MARKED, (_, match: string) => (usesColor ? yellow(match) : `*${match}*`))
}

function oneLine(text: string): string {
  return printable(text.replace(/\s+/g, ' '))
}

function shortened(text: string): string {
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE).replace(/\p{Surrogate}$/u, '')}…` : text
}

function leavesByPath(value: unknown, path: string, found: Map<string, unknown[]>): Map<string, unknown[]> {
  if (Array.isArray(value)) for (const item of value.slice(0, LONGEST_VALUE)) leavesByPath(item, path, found)
  else if (isRecord(value)) for (const name in value) leavesByPath(value[name], path ? `${path}.${name}` : name, found)
  else if (value !== null && value !== undefined) found.set(path, [...(found.get(path) ?? []), value])
  return found
}
