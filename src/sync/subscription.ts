import { randomUUID } from 'node:crypto'
import { hostname } from 'node:os'
import { resolve } from 'node:path'
import type { Client } from '../client/client.js'
import { digestOf, type Plan } from './plan.js'
import type { RowTree } from './row-tree.js'
import type { Subscription, Watch } from './source/change-source.js'
import type { RowOptions } from './sync-types.js'

export function subscriptionOf(
  client: Client,
  plan: Plan,
  trees: readonly RowTree[],
  savedName?: string,
): Subscription {
  const watches = new Map<string, Watch>()
  for (const { table, columns } of trees.flatMap((tree) => tree.watches)) {
    watches.set(table.name, { table, columns: [...new Set([...(watches.get(table.name)?.columns ?? []), ...columns])] })
  }
  const name = subscriptionName(client, plan, savedName)
  return { name, isTemporary: originOf(client) === 'memory:', watches: [...watches.values()] }
}

/**
 * The same tables and target give the same name, so a target that was wiped finds its old slot and does not leave it
 * to hold the log for ever. Once saved, the name stays for as long as the tables do, wherever the sync runs.
 */
export function subscriptionName(client: Client, { indices }: Plan, savedName?: string): string {
  const tables = [...new Set(indices.flatMap(({ rows }) => tablesIn(rows)))].sort()
  const label = tables[0]
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '_')
    .slice(0, 24)
  const stem = `limber_${label}_${digestOf(tables)}_`
  if (savedName?.startsWith(stem)) return savedName
  const origin = originOf(client)
  const target = origin === 'memory:' ? randomUUID() : /^\w{2,}:/.test(origin) ? origin : resolve(origin)
  return stem + digestOf([hostname(), target, indices.map(({ name }) => name).sort()])
}

function tablesIn({ table, related = {} }: RowOptions): string[] {
  return [table, ...Object.values(related).flatMap(tablesIn)]
}

function originOf(client: Client): string {
  return client
    .metrics()
    .map(({ origin }) => origin)
    .sort()[0]
}
