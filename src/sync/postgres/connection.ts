import type { Client, ClientConfig } from 'pg'
import type { Cells } from '../source/sql-page.js'

/** Values are spelt the same in reads and in the log only if both sessions have these. */
export const SESSION_SETTINGS = `SET TimeZone = 'UTC'; SET DateStyle = 'ISO'; SET IntervalStyle = 'iso_8601';
  SET extra_float_digits = 3; SET bytea_output = 'hex'; SET client_encoding = 'UTF8'; SET row_security = off`

export function configFor(url: string): ClientConfig {
  return {
    connectionString: url,
    fallback_application_name: 'limber sync',
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    // The default parsers round and shift values, and setting others would set them for the whole process.
    types: { getTypeParser: () => (text: string) => text } as ClientConfig['types'],
  }
}

export class Connection {
  constructor(private readonly client: Client) {}

  async cells(text: string, values: unknown[] = []): Promise<Cells[]> {
    return (await this.client.query({ text, values, rowMode: 'array' })).rows
  }

  /** For the catalogue, whose booleans, numbers and lists come typed by way of JSON. */
  async records<Shape>(text: string, values: unknown[] = []): Promise<Shape[]> {
    const rows = await this.cells(`SELECT row_to_json(answer) FROM (${text}) answer`, values)
    return rows.map(([record]) => JSON.parse(record as string))
  }

  async value(text: string, values: unknown[] = []): Promise<string> {
    return (await this.cells(text, values))[0][0] as string
  }

  end(): Promise<void> {
    return this.client.end()
  }
}

export function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`
}

export function parseLsn(text: string): bigint {
  const [high, low] = text.split('/')
  return (BigInt(`0x${high}`) << 32n) | BigInt(`0x${low}`)
}

export function formatLsn(lsn: bigint): string {
  return `${(lsn >> 32n).toString(16)}/${(lsn & 0xffffffffn).toString(16)}`.toUpperCase()
}
