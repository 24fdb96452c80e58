import { LimberError } from '../../protocol/errors.js'
import { printable } from '../../protocol/printable.js'
import type { Problem } from './change-source.js'

/** Someone has to change the database or the target. Each fix stands on a line of its own, to be copied. */
export class SetupError extends LimberError {
  override name = 'SetupError'

  constructor(...problems: readonly Problem[]) {
    const lines = problems.flatMap(({ fault, fix }) => (fix ? [fault, `  ${fix}`] : [fault]))
    super(lines.map(printable).join('\n'))
  }
}

/** The log no longer has the changes that follow the checkpoint. */
export class HistoryLostError extends LimberError {}

/** Thrown by a conversion, for a value that no index can hold. */
export class UnindexableValue extends Error {}

const MOST_NAMES = 20

export function noSuchTable(name: string, database: string, others: readonly string[]): string {
  const listed = others.slice(0, MOST_NAMES).join(', ') + (others.length > MOST_NAMES ? ', …' : '')
  return `The ${database} has no "${name}". ${others.length > 0 ? `It has ${listed}.` : 'It is empty.'}`
}

export function codeOf(error: unknown): string | number | undefined {
  return (error as { code?: string | number } | undefined)?.code
}

/** Node gives no message when every address of a host refuses. */
export function cannotConnect(database: string, error: unknown): LimberError {
  return new LimberError(`Cannot connect to ${database}: ${(error as Error).message || codeOf(error)}`)
}
