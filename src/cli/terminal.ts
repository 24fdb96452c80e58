import { printable, printableLines } from '../protocol/printable.js'

const { stdout, stderr, env } = process
const CLEAR_LINE = '\r\u001b[K'
const PROGRESS_INTERVAL_MS = 100

let progressShownAt: number | undefined

export const usesColor = env.FORCE_COLOR
  ? env.FORCE_COLOR !== '0'
  : stdout.isTTY && !env.NO_COLOR && env.TERM !== 'dumb'

function styled(on: string, off: string): (text: string) => string {
  return (text) => (usesColor ? `\u001b[${on}m${text}\u001b[${off}m` : text)
}

export const bold = styled('1', '22')
export const dim = styled('2', '22')
export const yellow = styled('33', '39')

/** The command's result. The caller makes whatever came from outside printable. */
export function print(text: string): void {
  endProgress()
  stdout.write(`${text}\n`)
}

/** Data, as quickly as the reader takes it, and no more once it has gone. A terminal gets it made printable. */
export async function pour(pieces: AsyncIterable<string>): Promise<void> {
  for await (const piece of pieces) {
    const text = stdout.isTTY ? printableLines(piece) : piece
    if (await new Promise((resolve) => stdout.write(text, resolve))) return
  }
}

/** One line about the work, on standard error. */
export function warn(text: string): void {
  endProgress()
  stderr.write(`${printable(text.replace(/\s*\n\s*/g, ' '))}\n`)
}

/** Shows only on a terminal, and is wiped by whatever is printed next. */
export function showProgress(label: string, fraction: number): void {
  showStatus(`${String(Math.floor(fraction * 100)).padStart(3)}% ${label}`)
}

/** The same, for work whose end is not known. */
export function showStatus(line: string): void {
  const now = performance.now()
  if (!stderr.isTTY || env.TERM === 'dumb' || now - (progressShownAt ?? -PROGRESS_INTERVAL_MS) < PROGRESS_INTERVAL_MS)
    return
  progressShownAt = now
  stderr.write(CLEAR_LINE + printable(line).slice(0, (stderr.columns || 80) - 1))
}

export function endProgress(): void {
  if (progressShownAt !== undefined) stderr.write(CLEAR_LINE)
  progressShownAt = undefined
}

/** A reader that has seen enough, such as `head`, is no error, and does not cut an import short. */
export function tolerateClosedPipes(): void {
  for (const stream of [stdout, stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code === 'EPIPE' || error.code === 'ERR_STREAM_DESTROYED') return
      process.exitCode = 1
      if (stream === stdout) warn(`limber: cannot write the output: ${error.message}`)
    })
  }
}
