import { RESERVED_NAME } from '../mapping/guess.js'
import type { Cell } from './csv-splitter.js'

/** A field's name for each column: present, unique, and one that the server takes. */
export function columnNames(header: readonly Cell[]): string[] {
  const tidy = header.map((cell, place) => {
    const name = tidyName(cell)
      .replace(/[. ]*\.[. ]*/g, (dots) => (dots.includes(' ') ? ' ' : '.'))
      .replace(/^[. ]|[. ]$/g, '')
    if (RESERVED_NAME.test(name) && name !== '_id' && name !== '_routing') return name.slice(1)
    return name || `column_${place + 1}`
  })
  // "a" cannot hold both a value and the "b" of "a.b".
  const plain = tidy.map((name) =>
    tidy.some((other) => name.startsWith(`${other}.`)) ? name.replaceAll('.', '_') : name,
  )
  const taken = new Set(plain)
  return plain.map((name, place) => {
    if (plain.indexOf(name) === place) return name
    let count = 2
    while (taken.has(`${name}_${count}`)) count++
    taken.add(`${name}_${count}`)
    return `${name}_${count}`
  })
}

export function tidyName(cell: Cell): string {
  return String(cell).normalize().replace(/\s+/g, ' ').trim()
}
