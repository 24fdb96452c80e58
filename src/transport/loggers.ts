import { printable, printableLines, shellQuoted } from '../protocol/printable.js'
import type { LogEntry, Logger } from './log-entry.js'

type Write = (text: string) => void

const toStandardError: Write = (text) => console.error('%s', text)

function formatting(format: (entry: LogEntry) => string): (write?: Write) => Logger {
  return (write = toStandardError) =>
    (entry) =>
      write(format(entry))
}

/** Ready-made values for the `logger` option. Each takes a function to write with; the default is `console.error`. */
export const loggers = {
  /** A line for each attempt. */
  text: formatting((entry) => asText(entry, outcomeOf(entry))),
  /** The same, with the status in green, yellow or red. */
  color: formatting((entry) => asText(entry, `\u001b[${colorOf(entry)}m${outcomeOf(entry)}\u001b[0m`)),
  /** A command that repeats the request, without its credentials. */
  curl: formatting(asCurl),
  /** One JSON object a line. */
  json: formatting((entry) => printable(JSON.stringify(entry))),
}

function outcomeOf({ status, error }: LogEntry): string {
  return printable(String(status ?? error))
}

function colorOf({ status = 500 }: LogEntry): number {
  if (status >= 500) return 31
  return status >= 400 ? 33 : 32
}

function asText(entry: LogEntry, outcome: string): string {
  const target = printable(`${entry.method} ${entry.origin}${entry.path}`)
  const retry = entry.attempt > 1 ? ` (try ${entry.attempt})` : ''
  const summary = `${entry.time.toISOString()} ${target} ${outcome} ${entry.milliseconds.toFixed(1)} ms${retry}`
  return [summary, ...quoted('> ', entry.requestBody), ...quoted('< ', entry.responseBody)].join('\n')
}

function asCurl(entry: LogEntry): string {
  const origin = /^https?:/.test(entry.origin) ? entry.origin : 'http://127.0.0.1:9200'
  const words = [
    'curl',
    ...(entry.method === 'HEAD' ? ['--head'] : ['-X', entry.method]),
    printable(origin + entry.path),
  ]
  if (entry.requestBody !== undefined) {
    words.push('-H', `content-type: ${entry.contentType}`, '--data-raw', printableLines(entry.requestBody))
  }
  const outcome = `# ${outcomeOf(entry)} in ${entry.milliseconds.toFixed(1)} ms`
  return [words.map(shellQuoted).join(' '), outcome, ...quoted('# ', entry.responseBody)].join('\n')
}

function quoted(prefix: string, body: string | undefined): string[] {
  if (body === undefined) return []
  return printableLines(body.trimEnd())
    .split('\n')
    .map((line) => prefix + line)
}
