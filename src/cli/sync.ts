import type { Client } from '../client/client.js'
import { counted } from '../protocol/counts.js'
import { UsageError } from '../protocol/errors.js'
import { printable } from '../protocol/printable.js'
import type { SyncComparison, SyncOptions } from '../sync/sync-types.js'
import { type Command, type Invocation, listIn } from './command.js'
import { Printers } from './sync-printers.js'
import { sharingFolder } from './sync-sharing.js'
import { print, warn } from './terminal.js'

const MODES = ['once', 'verify', 'repair', 'remove']

export const syncCommand: Command = {
  operands: 'URL',
  summary: 'Load a table of PostgreSQL, MySQL or MongoDB, and follow its changes',
  details: [
    'URL starts with postgres://, mysql://, mariadb:// or mongodb://. Run it again, and it goes on where it stopped.',
    'The exit code is 1 if --once could not index a value, or if --verify found a difference.',
  ].join('\n'),
  flags: {
    table: { value: 'NAMES', isList: true, help: 'The tables or collections, separated by commas' },
    index: { value: 'NAME', help: "The index, for one table (default: the table's name)" },
    columns: { value: 'NAMES', isList: true, help: 'Only these columns. With several tables, write TABLE.COLUMN' },
    exclude: { value: 'NAMES', isList: true, help: 'Columns to leave out, written in the same way' },
    once: { help: 'End when the index has caught up' },
    verify: { help: 'Compare every row with its document, and write nothing' },
    repair: { help: 'Compare, and mend what differs' },
    remove: { help: "Drop the sync's checkpoint, replication slot and publication. The index stays" },
  },
  example: 'limber sync postgres://app@localhost/shop --table products --exclude cost',

  async run(invocation) {
    const { operands, flags, signal } = invocation
    if (operands.length !== 1 || flags.table === undefined) {
      throw new UsageError('sync needs a URL and a table: limber sync postgres://app@localhost/shop --table products')
    }
    const [mode, other] = MODES.filter((name) => flags[name] !== undefined)
    if (other) throw new UsageError(`give either --${mode} or --${other}.`)
    const [url] = operands
    const options = { tables: tablesOf(flags), signal }
    const { planOf } = await import('../sync/plan.js')
    const indices = planOf(url, options).indices.map(({ name }) => name)
    const client = await invocation.connect({ create: mode !== 'verify' && mode !== 'repair' })
    if (mode === 'remove') return remove(client, url, options)
    if (mode === 'verify' || mode === 'repair') return verify(client, url, options, mode === 'repair')
    if (mode === 'once') return follow(client, url, options, indices, true)
    return sharingFolder(client, invocation.location, () => follow(client, url, options, indices, false))
  },
}

function tablesOf(flags: Invocation['flags']) {
  const tables = listIn(flags.table) ?? []
  if (flags.index !== undefined && tables.length > 1)
    throw new UsageError('--index goes with one table. Several take their own names.')
  const columnsOf = (flag: string, table: string): string[] | undefined => {
    const names = listIn(flags[flag]) ?? []
    const stray = names.find((name) => !tables.some((one) => name.startsWith(`${one}.`)))
    if (stray !== undefined && tables.length > 1) {
      throw new UsageError(`with several tables, --${flag} needs the table in front: ${tables[0]}.${stray}`)
    }
    const own = names.flatMap((name) =>
      name.startsWith(`${table}.`) ? [name.slice(table.length + 1)] : tables.length === 1 ? [name] : [],
    )
    return own.length > 0 ? own : undefined
  }
  return tables.map((table) => ({
    table,
    index: flags.index,
    columns: columnsOf('columns', table),
    exclude: columnsOf('exclude', table),
  }))
}

async function follow(
  client: Client,
  url: string,
  options: SyncOptions,
  indices: readonly string[],
  once: boolean,
): Promise<number> {
  const { sync } = await import('../sync/sync.js')
  const printers = new Printers()
  const running = await sync(client, url, {
    ...options,
    ...printers.listeners,
  })
  try {
    await running.caughtUp()
    for (const index of indices) {
      print(printable(`"${index}" has caught up, and holds ${counted(await client.index(index).count(), 'document')}.`))
    }
    if (once && url.startsWith('postgres'))
      warn('PostgreSQL keeps its log for the next run. If there will be none, run this with --remove.')
    if (once) return printers.rejections > 0 ? 1 : 0
    print('Following changes. Press Ctrl-C to stop.')
    await running.done
  } catch (error) {
    // Being told to stop is how following ends.
    if (once || error !== options.signal?.reason) throw error
  } finally {
    await running.stop()
  }
  return 0
}

async function verify(client: Client, url: string, options: SyncOptions, repair: boolean): Promise<number> {
  const { verifySync } = await import('../sync/verify.js')
  const printers = new Printers()
  const comparisons = await verifySync(client, url, {
    ...options,
    repair,
    ...printers.listeners,
  })
  print(
    comparisons
      .flatMap((comparison) => report(comparison, repair))
      .map(printable)
      .join('\n'),
  )
  return (repair ? printers.rejections > 0 : comparisons.some(({ differences }) => differences.length > 0)) ? 1 : 0
}

function report(
  { table, index, rows, missing, extra, changed, differences }: SyncComparison,
  repair: boolean,
): string[] {
  const total = missing + extra + changed
  if (total === 0) return [`"${index}" equals ${table}: ${counted(rows, 'row')}.`]
  const kinds = `${missing} missing, ${extra} extra, ${changed} changed`
  return [
    ...differences.map(({ id, kind, fields }) => `${kind} ${id}${fields.length > 0 ? `: ${fields.join(', ')}` : ''}`),
    ...(total > differences.length ? [`and ${(total - differences.length).toLocaleString('en-US')} more`] : []),
    repair
      ? `Repaired ${counted(total, 'document')} of "${index}": ${kinds}.`
      : `"${index}" differs from ${table} in ${counted(total, 'document')}: ${kinds}. --repair mends them.`,
  ]
}

async function remove(client: Client, url: string, options: SyncOptions): Promise<number> {
  const { removeSync } = await import('../sync/remove.js')
  const removed = await removeSync(client, url, { ...options, ...new Printers().listeners })
  print(removed.map((thing) => printable(`Removed ${thing}.`)).join('\n') || 'There was nothing to remove.')
  return 0
}
