import { UsageError } from '../protocol/errors.js'
import type { ChangeSource, Notify } from './source/change-source.js'

const KINDS = {
  postgres: 'postgres',
  postgresql: 'postgres',
  mysql: 'mysql',
  mariadb: 'mysql',
  mongodb: 'mongodb',
  'mongodb+srv': 'mongodb',
} as const

export type DatabaseKind = (typeof KINDS)[keyof typeof KINDS]

/** No message quotes the URL, since any part of a mistyped one may be the password. */
export function kindOf(url: unknown): DatabaseKind {
  const [, scheme = '', authority, rest] = /^([a-z+]+):\/\/([^/?#]*)(.*)$/s.exec(String(url)) ?? []
  if (typeof url !== 'string' || !Object.hasOwn(KINDS, scheme)) {
    throw new UsageError("The database's URL must start with postgres://, mysql://, mariadb:// or mongodb://.")
  }
  const kind = KINDS[scheme as keyof typeof KINDS]
  const hosts = authority.slice(authority.lastIndexOf('@') + 1).split(',')
  const isSound =
    !rest.includes('@') &&
    !/%(?![\da-f]{2})/i.test(authority) &&
    hosts.every((host) => host === '' || URL.canParse(`db://${host}`))
  if (!isSound) {
    throw new UsageError(
      `The database's URL is not of the form ${scheme}://user:password@host:port/database. In a password, write / as %2F, ? as %3F, # as %23, @ as %40 and % as %25.`,
    )
  }
  if (kind !== 'postgres' && !/^\/[^?]/.test(rest)) {
    throw new UsageError(`The URL names no database. Put it after the host: ${scheme}://host/database.`)
  }
  return kind
}

export async function openSource(url: string, notify: Notify): Promise<ChangeSource> {
  switch (kindOf(url)) {
    case 'postgres':
      return (await import('./postgres/postgres-source.js')).openPostgres(url, notify)
    case 'mysql':
      return (await import('./mysql/mysql-source.js')).openMysql(url, notify)
    case 'mongodb':
      return (await import('./mongodb/mongodb-source.js')).openMongodb(url)
  }
}
