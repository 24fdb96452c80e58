import { parseArgs } from 'node:util'
import { UsageError } from '../protocol/errors.js'
import type { Command, Flag, Invocation } from './command.js'

const AT: Flag = { value: 'LOCATION', help: "A folder, a URL or 'memory:' (default: LIMBER_URL, else ./limber-data)" }

/** Its own, and those that commands share. */
export function flagsOf({ flags, namesLocations }: Command): Readonly<Record<string, Flag>> {
  return { ...flags, ...(!namesLocations && { at: AT }), help: { help: 'Show this help' } }
}

export function parseArguments(
  name: string,
  command: Command,
  args: readonly string[],
): Pick<Invocation, 'operands' | 'flags'> {
  const known = new Map(Object.entries(flagsOf(command)))
  const options = Object.fromEntries(
    [...known].map(([flag, { value }]) => [flag, { type: value ? 'string' : 'boolean' } as const]),
  )
  const { tokens, positionals } = parseArgs({ args: [...args], options, strict: false, tokens: true })
  const flags: Record<string, string> = {}
  for (const token of tokens) {
    if (token.kind !== 'option') continue
    const { rawName, value, inlineValue } = token
    const flag = token.name === 'h' ? 'help' : token.name
    const expected = known.get(flag)
    if (!expected)
      throw new UsageError(
        `${name} has no option ${rawName}. It takes ${[...known.keys()].map((one) => `--${one}`).join(', ')}.`,
      )
    if (!expected.value && value !== undefined) throw new UsageError(`${rawName} takes no value.`)
    if (expected.value && (!value || (!inlineValue && value.startsWith('--')))) {
      throw new UsageError(`${rawName} needs a value: ${rawName} ${expected.value}.`)
    }
    flags[flag] = expected.isList && flag in flags ? `${flags[flag]},${value}` : (value ?? '')
  }
  return { operands: positionals, flags }
}
