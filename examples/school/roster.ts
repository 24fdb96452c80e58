import { isUtf8 } from 'node:buffer'
import { CsvError, parse } from 'csv-parse/sync'
import { stringify } from 'csv-stringify/sync'
import { z } from 'zod'
import { badRequest, check } from '../plumbing/input.js'
import { names, newPerson, type Person, personId, ROLES, type Role } from './person.js'
import type { Store } from './stores/store.js'

const COLUMNS = ['role', 'id', 'first_name', 'last_name', 'created', 'updated']
const REQUIRED = ['role', 'first_name', 'last_name']
const PAGE_SIZE = 1000

/** A spreadsheet would run such a cell, so it goes out behind a "'", which comes off again on the way in. */
const FORMULA = /^'*[=+\-@＝＋－＠]/
const disarm = (cell: string) => (FORMULA.test(cell) ? `'${cell}` : cell)
const restore = (cell: string) => (FORMULA.test(cell) ? cell.replace(/^'/, '') : cell)

const time = z
  .string()
  .transform((text) => text.replace(' ', 'T'))
  .pipe(z.iso.datetime({ offset: true, error: 'must be a time with its zone, such as 2024-09-01T08:00:00Z' }))
  .transform((text) => new Date(text))
  .refine((date) => date.getUTCFullYear() >= 1900 && date.getUTCFullYear() <= 9999, 'must be in the years 1900 to 9999')

const rosterRow = z.strictObject({
  ...names.shape,
  role: z
    .string('must be teacher or student')
    .toLowerCase()
    .pipe(z.enum(['teacher', 'student'], 'must be teacher or student')),
  id: personId.optional(),
  created: time.optional(),
  updated: time.optional(),
})

export async function exportRoster(store: Store): Promise<string> {
  const rows = []
  for (const role of ROLES) {
    for (let after: string | undefined = ''; after !== undefined; ) {
      const page = await store[role].list(after, PAGE_SIZE)
      rows.push(...page.map((person) => ({ role: role.replace(/s$/, ''), ...person })))
      after = page[PAGE_SIZE - 1]?.id
    }
  }
  // Without the byte-order mark, Excel does not take the file for UTF-8.
  const cast = { string: disarm, date: (date: Date) => date.toISOString() }
  return stringify(rows, { columns: COLUMNS, header: true, bom: true, record_delimiter: 'windows', cast })
}

/** Checks the whole file before it writes any of it. Resolves to how many of each role were saved. */
export async function importRoster(store: Store, file: Buffer): Promise<Record<Role, number>> {
  const roster = { teachers: new Map<string, Person>(), students: new Map<string, Person>() }
  for (const { line, cells } of readRows(decode(file))) {
    const { role, ...given } = check(rosterRow, cells, `line ${line}:`)
    const person = { ...newPerson(given), ...given }
    const people = roster[`${role}s`]
    if (people.has(person.id)) throw badRequest(`line ${line}: an earlier ${role} has the id ${person.id} too`)
    people.set(person.id, person)
  }
  for (const role of ROLES) await store[role].save([...roster[role].values()])
  return { teachers: roster.teachers.size, students: roster.students.size }
}

/** Each row's cells by column, without the empty ones. */
function readRows(text: string) {
  let hasHeader = false
  try {
    const rows = parse<{ line: number; cells: object }, Record<string, string>>(text, {
      // Excel separates by semicolons where numbers have a decimal comma.
      delimiter: /[,;\t]/.exec(text)?.[0] ?? ',',
      record_delimiter: ['\r\n', '\n', '\r'],
      from_line: /^sep=/i.test(text) ? 2 : 1,
      trim: true,
      relax_quotes: true,
      skip_empty_lines: true,
      skip_records_with_empty_values: true,
      columns(header: string[]) {
        hasHeader = true
        return columnsOf(header)
      },
      on_record(record, { lines }) {
        const filled = Object.entries(record).filter(([, cell]) => cell !== '')
        return { line: lines, cells: Object.fromEntries(filled.map(([column, cell]) => [column, restore(cell)])) }
      },
    })
    if (!hasHeader) throw badRequest('the roster is empty')
    return rows
  } catch (error) {
    throw error instanceof CsvError ? badRequest(error.message) : error
  }
}

/** "First Name" is first_name. A column that the roster does not have is refused, as its data would be dropped. */
function columnsOf(header: string[]): string[] {
  const columns = header.map((name) =>
    name
      .trim()
      .toLowerCase()
      .replace(/[\s-]+/g, '_'),
  )
  const missing = REQUIRED.find((name) => !columns.includes(name))
  if (missing) throw badRequest(`the first line must name the columns, and has no ${missing}`)
  const stray = columns.find((name, place) => name && (!COLUMNS.includes(name) || columns.indexOf(name) < place))
  if (stray) throw badRequest(`the column "${stray}" is unknown or repeated; a roster has ${COLUMNS.join(', ')}`)
  // Spreadsheets leave blank columns behind. One is a fault only in a row that fills it.
  return columns.map((name, place) => name || `column ${place + 1}`)
}

/** A code page cannot be told from the bytes, and a wrong guess would garble names, so only Unicode is taken. */
function decode(file: Buffer): string {
  const utf16 = { fffe: 'utf-16le', feff: 'utf-16be' }[file.toString('hex', 0, 2)]
  if (!utf16 && (!isUtf8(file) || file.includes(0))) throw badRequest('the roster must be saved as "CSV UTF-8"')
  return new TextDecoder(utf16).decode(file)
}
