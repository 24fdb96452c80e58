// Real databases on loopback, set up for replication. PostgreSQL, MySQL and MongoDB are installed on first use, from
// conda-forge, into the cache that `server` uses. MariaDB comes from the system: `apt-get install mariadb-server`.
import { type ChildProcess, execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import {
  appendFileSync,
  chownSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'

export type DatabaseKind = 'postgres' | 'mysql' | 'mariadb' | 'mongodb'

export interface Database {
  /** Names an empty database, `app`, and a user with every right. */
  readonly url: string
  /** Crashes the server, and resolves when it has recovered. */
  restart(): Promise<void>
  /** Kills it, and deletes its data. */
  stop(): Promise<void>
}

interface Recipe {
  readonly url: string
  readonly command: readonly string[]
  /** Ends the server at once, and its children with it. */
  readonly crash: NodeJS.Signals
  /** Rejects until the server takes writes. */
  probe(): Promise<unknown>
}

export const PASSWORD = 'open-sesame'

const CACHE = process.env.LIMBER_SERVERS ?? join(tmpdir(), 'limber-servers')
export const VERSIONS = {
  postgres: process.env.POSTGRES_VERSION ?? '18.6',
  mysql: process.env.MYSQL_VERSION ?? '9.6.0',
  mongodb: process.env.MONGODB_VERSION ?? '8.3.7',
}
/** PostgreSQL, MySQL and MariaDB refuse to run as root. */
const OWNER = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined
const ENV = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` }

const run = promisify(execFile)

/** `settings` are further arguments of the server, and come after the usual ones. */
export async function startDatabase(kind: DatabaseKind, port: number, settings: string[] = []): Promise<Database> {
  const folder = join(CACHE, `database-${port}`)
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  if (OWNER) chownSync(folder, OWNER.uid, OWNER.gid)
  const recipe = await { postgres, mysql, mariadb, mongodb }[kind](folder, port)
  const log = join(folder, 'log')
  let server: ChildProcess

  const isRunning = () => server.exitCode === null && server.signalCode === null
  const crash = () => server.kill(recipe.crash)
  async function end() {
    process.off('exit', crash)
    if (isRunning()) await Promise.all([once(server, 'exit'), crash()])
  }
  async function launch() {
    const output = openSync(log, 'a')
    const [program, ...args] = [...recipe.command, ...settings]
    server = spawn(program, args, { ...OWNER, cwd: folder, env: ENV, stdio: ['ignore', output, output] })
    closeSync(output)
    process.on('exit', crash)
    for (const deadline = Date.now() + 120_000; ; await sleep(100)) {
      try {
        return await recipe.probe()
      } catch (cause) {
        if (isRunning() && Date.now() < deadline) continue
        await end()
        throw new Error(`${kind} did not start:\n${readFileSync(log, 'utf8').slice(-2000)}`, { cause })
      }
    }
  }

  await launch()
  return {
    url: recipe.url,
    async restart() {
      await end()
      await launch()
    },
    async stop() {
      await end()
      rmSync(folder, { recursive: true, force: true })
    },
  }
}

async function demand(program: string, advice: string): Promise<void> {
  await run(program, ['--version'], { env: ENV }).catch((cause) => {
    throw new Error(`The tests of databases need ${program} on the path. ${advice}`, { cause })
  })
}

/** Installs packages of conda-forge once, and gives the folder of their programs. A second caller waits for the first. */
async function installed(...packages: string[]): Promise<string> {
  const home = join(CACHE, packages.join('_').replaceAll('=', '-'))
  if (!existsSync(join(home, 'ready'))) {
    await demand(
      'micromamba',
      'Install it: https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html',
    )
    const script = `home=$1; shift; [ ! -e "$home/ready" ] || exit 0
      rm -rf "$home"; micromamba create -y -p "$home" --override-channels -c conda-forge "$@"; touch "$home/ready"`
    const env = { MAMBA_ROOT_PREFIX: join(CACHE, 'micromamba'), ...ENV }
    await run('flock', [join(CACHE, 'micromamba.lock'), 'sh', '-ec', script, 'sh', home, ...packages], { env })
  }
  return join(home, 'bin')
}

async function postgres(folder: string, port: number): Promise<Recipe> {
  const bin = await installed(`postgresql=${VERSIONS.postgres}`, 'postgis', 'pgvector')
  writeFileSync(join(folder, 'password'), PASSWORD)
  const setup = '-D data -U postgres --pwfile=password --auth=scram-sha-256 --encoding=UTF8 --locale=C --no-sync'
  await run(join(bin, 'initdb'), setup.split(' '), { ...OWNER, cwd: folder })
  // Not an argument of the server, which ALTER SYSTEM could not override.
  appendFileSync(join(folder, 'data/postgresql.conf'), 'wal_level = logical\n')
  const server = `postgres://postgres:${PASSWORD}@127.0.0.1:${port}`
  const options = `-D data -p ${port} -h 127.0.0.1 --unix_socket_directories=`
  return {
    url: `${server}/app`,
    command: [join(bin, 'postgres'), ...options.split(' ')],
    crash: 'SIGQUIT',
    async probe() {
      const { Client } = await import('pg')
      const client = new Client(`${server}/postgres`)
      await client.connect()
      const { rowCount } = await client.query("SELECT FROM pg_database WHERE datname = 'app'")
      if (rowCount === 0) await client.query('CREATE DATABASE app')
      await client.end()
    },
  }
}

async function mysql(folder: string, port: number): Promise<Recipe> {
  const program = join(await installed(`mysql-server=${VERSIONS.mysql}`), 'mysqld')
  const common = ['--no-defaults', `--datadir=${join(folder, 'data')}`]
  await run(program, [...common, '--initialize-insecure'], { ...OWNER, cwd: folder })
  return mysqlFamily([program, ...common, '--mysqlx=OFF'], folder, port)
}

async function mariadb(folder: string, port: number): Promise<Recipe> {
  await demand('mariadbd', 'Install it: apt-get install mariadb-server')
  const common = ['--no-defaults', `--datadir=${join(folder, 'data')}`, '--innodb-log-file-size=32M']
  await run('mariadb-install-db', [...common, '--skip-test-db'], { ...OWNER, cwd: folder, env: ENV })
  return mysqlFamily(['mariadbd', ...common], folder, port)
}

function mysqlFamily(command: readonly string[], folder: string, port: number): Recipe {
  writeFileSync(
    join(folder, 'init.sql'),
    `SET sql_log_bin = 0;
    CREATE DATABASE IF NOT EXISTS app CHARACTER SET utf8mb4;
    CREATE USER IF NOT EXISTS admin@'127.0.0.1' IDENTIFIED BY '${PASSWORD}';
    GRANT ALL ON *.* TO admin@'127.0.0.1' WITH GRANT OPTION;\n`,
  )
  const url = `mysql://admin:${PASSWORD}@127.0.0.1:${port}/app`
  const network = `--port=${port} --bind-address=127.0.0.1 --socket=socket --skip-name-resolve`
  const binlog = '--server-id=1 --log-bin=binlog --binlog-format=ROW --binlog-row-image=FULL --binlog-row-metadata=FULL'
  return {
    url,
    command: [...command, `--init-file=${join(folder, 'init.sql')}`, ...`${network} ${binlog}`.split(' ')],
    crash: 'SIGKILL',
    async probe() {
      const { createConnection } = await import('mysql2/promise')
      // MySQL then has the password in its cache, and other clients need neither TLS nor its key.
      await (await createConnection({ uri: url, allowPublicKeyRetrieval: true })).end()
    },
  }
}

async function mongodb(folder: string, port: number): Promise<Recipe> {
  const bin = await installed(`mongodb=${VERSIONS.mongodb}`)
  const host = `127.0.0.1:${port}`
  const options = `--bind_ip 127.0.0.1 --port ${port} --replSet limber --nounixsocket`
  return {
    url: `mongodb://${host}/app?replicaSet=limber`,
    command: [join(bin, 'mongod'), '--dbpath', folder, ...options.split(' ')],
    crash: 'SIGKILL',
    async probe() {
      const { MongoClient } = await import('mongodb')
      const client = new MongoClient(`mongodb://${host}`, { directConnection: true, serverSelectionTimeoutMS: 500 })
      try {
        const admin = client.db('admin')
        const { setName, isWritablePrimary } = await admin.command({ hello: 1 })
        if (!setName) await admin.command({ replSetInitiate: { _id: 'limber', members: [{ _id: 0, host }] } })
        if (!isWritablePrimary) throw new Error('It is not the primary yet.')
      } finally {
        await client.close()
      }
    },
  }
}
