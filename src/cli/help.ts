import { flagsOf } from './arguments.js'
import type { Command } from './command.js'

export function overview(commands: ReadonlyMap<string, Command>): string {
  return [
    'Limber: search through the Elasticsearch API, with no JVM.',
    'Usage: limber COMMAND [OPTIONS]',
    table([...commands].map(([name, { operands, summary }]) => [`${name} ${operands}`, summary])),
    'Run `limber COMMAND --help` for its options, and `limber --version` for the version.',
    'Example:\n  limber import products.csv\n  limber search products wireless mouse',
  ].join('\n\n')
}

export function helpFor(name: string, command: Command): string {
  const { operands, summary, details, example } = command
  const rows = Object.entries(flagsOf(command)).map(([flag, { value = '', help }]) => [`--${flag} ${value}`, help])
  const parts = [
    ['Usage: limber', name, operands, '[OPTIONS]'].filter(Boolean).join(' '),
    `${summary}.`,
    details,
    table(rows),
    `Example:\n  ${example}`,
  ]
  return parts.filter(Boolean).join('\n\n')
}

function table(rows: readonly (readonly string[])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length))
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n')
}
