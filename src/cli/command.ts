import type { Client } from '../client/client.js'
import { UsageError } from '../protocol/errors.js'

export interface Flag {
  /** What the help calls its value. A flag without one is a switch. */
  readonly value?: string
  /** It may be given several times, and its values are then joined by commas. */
  readonly isList?: boolean
  readonly help: string
}

export interface Invocation {
  readonly operands: readonly string[]
  /** A switch that is on has the value `''`. */
  readonly flags: Readonly<Record<string, string | undefined>>
  readonly location: string
  /** Fires on SIGINT or SIGTERM. */
  readonly signal: AbortSignal
  /** Words for `serve` to suggest searching for. */
  readonly suggestion?: string
  /** Opens the location. It is closed when the command ends. Unless `create` is set, a folder must exist. */
  connect(options?: { create: boolean }): Promise<Client>
}

export interface Command {
  readonly operands: string
  readonly summary: string
  readonly details?: string
  readonly flags: Readonly<Record<string, Flag>>
  /** Its operands are its locations, so it has no `--at`. */
  readonly namesLocations?: boolean
  readonly example: string
  /** Resolves to the exit code. */
  run(invocation: Invocation): Promise<number>
}

export function wholeNumber(flag: string, text: string, max: number): number {
  if (!/^\d+$/.test(text) || Number(text) > max)
    throw new UsageError(`--${flag} takes a number from 0 to ${max}, not "${text}".`)
  return Number(text)
}

/** The items of a list flag, or `undefined` if it was not given. */
export function listIn(text: string | undefined): string[] | undefined {
  return text?.split(',').map((item) => item.trim())
}
