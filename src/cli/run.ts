import { readFileSync } from 'node:fs'
import { constants } from 'node:os'
import type { Client } from '../client/client.js'
import { messageOf, ResponseError, UsageError } from '../protocol/errors.js'
import { SetupError } from '../sync/source/errors.js'
import { parseArguments } from './arguments.js'
import { checkCommand } from './check.js'
import type { Command } from './command.js'
import { copyCommand } from './copy.js'
import { exportCommand } from './export.js'
import { helpFor, overview } from './help.js'
import { importCommand } from './import.js'
import { openLocation } from './open-location.js'
import { searchCommand } from './search.js'
import { serveCommand } from './serve.js'
import { syncCommand } from './sync.js'
import { endProgress, print, tolerateClosedPipes, warn } from './terminal.js'
import { typesCommand } from './types.js'

const COMMANDS: ReadonlyMap<string, Command> = new Map([
  ['serve', serveCommand],
  ['import', importCommand],
  ['search', searchCommand],
  ['export', exportCommand],
  ['copy', copyCommand],
  ['sync', syncCommand],
  ['types', typesCommand],
  ['check', checkCommand],
])

const EXIT_FAILED = 1
const EXIT_MISUSED = 2
/** npm passes on a Ctrl-C that the terminal has delivered already. */
const SAME_KEYPRESS_MS = 1000
const PASSWORD_IN_URL = /(?<=:\/\/[^:/]*):.+@|(?<=:\/\/.*[?&])password=[^&]+/gs

class Interruption extends Error {
  constructor(readonly exitCode: number) {
    super('interrupted.')
  }
}

/** Runs a command line, and sets the process's exit code. */
export async function run(args: readonly string[], suggestion?: string): Promise<void> {
  tolerateClosedPipes()
  try {
    const exitCode = await dispatch(args, suggestion)
    process.exitCode ||= exitCode
  } catch (error) {
    const message = `limber: ${withoutPasswords(explain(error), args)}`
    // Its statements stand on lines of their own, to be copied.
    for (const line of error instanceof SetupError ? message.split('\n') : [message]) warn(line)
    if (error instanceof Interruption) process.exitCode = error.exitCode
    else process.exitCode = error instanceof UsageError ? EXIT_MISUSED : EXIT_FAILED
  }
  endProgress()
}

async function dispatch([name = '--help', ...rest]: readonly string[], suggestion?: string): Promise<number> {
  if (name === 'help' && rest.length > 0) return dispatch([rest[0], '--help'])
  if (['--help', '-h', 'help'].includes(name)) return printed(overview(COMMANDS))
  if (name === '--version' || name === '-v') return printed(version())
  const command = COMMANDS.get(name)
  if (!command) {
    const problem = name.startsWith('-') ? 'the command goes before its options' : `there is no command "${name}"`
    throw new UsageError(`${problem}. The commands are ${[...COMMANDS.keys()].join(', ')}.`)
  }
  const { operands, flags } = parseArguments(name, command, rest)
  if (flags.help !== undefined) return printed(helpFor(name, command))

  const location = flags.at ?? (process.env.LIMBER_URL || './limber-data')
  let client: Client | undefined
  const open = async (options?: { create: boolean }): Promise<Client> => {
    client ??= await openLocation(location, options)
    return client
  }
  try {
    return await command.run({ operands, flags, location, signal: interruptions(), suggestion, connect: open })
  } finally {
    await client?.close()
  }
}

function printed(text: string): number {
  print(text)
  return 0
}

function version(): string {
  return JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).version
}

/** The first signal asks the command to wind up. A later one ends the process at once. */
function interruptions(): AbortSignal {
  const controller = new AbortController()
  let firstAt: number | undefined
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.on(name, () => {
      const exitCode = 128 + constants.signals[name]
      firstAt ??= performance.now()
      if (performance.now() - firstAt > SAME_KEYPRESS_MS) process.exit(exitCode)
      controller.abort(new Interruption(exitCode))
    })
  }
  return controller.signal
}

function explain(error: unknown): string {
  if (!(error instanceof ResponseError)) return messageOf(error)
  if (error.status === 401)
    return 'the server wants credentials, or refused these. Give them as https://user:password@host.'
  return error.message
}

/** A URL that was typed in the wrong place is quoted as a command, an index or a table. */
function withoutPasswords(message: string, args: readonly string[]): string {
  const passwords = args.flatMap((arg) => [...arg.matchAll(PASSWORD_IN_URL)].map(([password]) => password))
  return passwords.reduce((text, password) => text.replaceAll(password, password.endsWith('@') ? ':…@' : '…'), message)
}
