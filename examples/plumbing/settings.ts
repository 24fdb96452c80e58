import { join } from 'node:path'

export interface Settings {
  readonly host: string
  readonly port: number
  readonly dataDir: string
  /** What `connect` takes. This is all that differs between the embedded engine and a cluster. */
  readonly location: string
  readonly databaseUrl: string | undefined
}

/** Reads the environment. A variable that is empty counts as not set. */
export function readSettings(application: string, defaultPort: number): Settings {
  const { HOST, PORT, DATA_DIR, LIMBER_URL, DATABASE_URL } = process.env
  const port = Number(PORT || defaultPort)
  if (!Number.isInteger(port) || port < 0 || port > 65535) {
    throw new Error(`PORT must be a whole number from 0 to 65535, and is "${PORT}".`)
  }
  const dataDir = DATA_DIR || join(import.meta.dirname, '..', application, 'data')
  return {
    host: HOST || '127.0.0.1',
    port,
    dataDir,
    location: LIMBER_URL || join(dataDir, 'search'),
    databaseUrl: DATABASE_URL || undefined,
  }
}
