import { existsSync } from 'node:fs'
import { mkdir, rename, rm } from 'node:fs/promises'

type Value = string | number | Date | null

export interface Sql {
  readonly dialect: 'postgres' | 'mysql'
  /** Prepares the statement, and binds one value to each `?`. `affected` is the number of rows that a write matched. */
  run<Row>(statement: string, ...values: Value[]): Promise<{ rows: Row[]; affected: number }>
  close(): Promise<void>
}

const DEADLOCK_ATTEMPTS = 5

export async function openSql(url: string): Promise<Sql> {
  if (/^postgres(ql)?:\/\//.test(url)) return openPostgres(url)
  if (/^(mysql|mariadb):\/\//.test(url)) return openMysql(url)
  throw new Error('DATABASE_URL names no database that this application knows. Try postgres://… or mysql://….')
}

/** PostgreSQL inside this process. One process may have the folder open at a time. */
export async function openPglite(folder: string): Promise<Sql> {
  const { PGlite } = await import('@electric-sql/pglite')
  if (!existsSync(folder)) {
    // A database that was half made when the process died would never open, so it gets its name once it is whole.
    const draft = `${folder}.new`
    await rm(draft, { recursive: true, force: true })
    await mkdir(draft, { recursive: true })
    await (await PGlite.create(draft)).close()
    await rename(draft, folder)
  }
  const database = await PGlite.create(folder)
  return {
    dialect: 'postgres',
    async run<Row>(statement: string, ...values: Value[]) {
      const { rows, affectedRows = 0 } = await database.query<Row>(numberPlaceholders(statement), values)
      return { rows, affected: affectedRows }
    },
    close: () => database.close(),
  }
}

async function openPostgres(url: string): Promise<Sql> {
  const { Pool, TypeOverrides, types } = await import('pg')
  // The driver gives a bigint as a string. The applications store none past 2^53.
  const parsers = new TypeOverrides()
  parsers.setTypeParser(types.builtins.INT8, Number)
  const pool = new Pool({ connectionString: url, types: parsers })
  pool.on('error', (error) => console.error(`An idle connection to PostgreSQL was lost: ${error.message}`))
  // A statement that has a name is prepared once on each connection.
  const names = new Map<string, string>()
  return {
    dialect: 'postgres',
    async run(statement, ...values) {
      if (!names.has(statement)) names.set(statement, `statement_${names.size}`)
      const text = numberPlaceholders(statement)
      const { rows, rowCount } = await pool.query({ name: names.get(statement), text, values })
      return { rows, affected: rowCount ?? 0 }
    },
    close: () => pool.end(),
  }
}

async function openMysql(url: string): Promise<Sql> {
  const { createPool } = await import('mysql2/promise')
  const pool = createPool({ uri: url, charset: 'utf8mb4', timezone: 'Z' })
  return {
    dialect: 'mysql',
    async run<Row>(statement: string, ...values: Value[]) {
      for (let attempt = 1; ; attempt++) {
        try {
          const [result] = await pool.execute(statement, values)
          return Array.isArray(result)
            ? { rows: result as Row[], affected: 0 }
            : { rows: [], affected: result.affectedRows }
        } catch (error) {
          // Inserts that race on a unique key can deadlock. MySQL undoes one of them, which is then safe to repeat.
          if ((error as { code?: string }).code !== 'ER_LOCK_DEADLOCK' || attempt === DEADLOCK_ATTEMPTS) throw error
        }
      }
    },
    close: () => pool.end(),
  }
}

function numberPlaceholders(statement: string): string {
  let count = 0
  return statement.replaceAll('?', () => `$${++count}`)
}
