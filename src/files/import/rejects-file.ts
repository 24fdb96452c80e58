import { closeSync, lstatSync, openSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { extname } from 'node:path'
import { LimberError, messageOf, UsageError } from '../../protocol/errors.js'
import type { SourceFile } from './source/source-file.js'

/** Rejected records as their file had them, in UTF-8, under its header. With none, there is no file. */
export class RejectsFile {
  private readonly descriptor: number
  private isEmpty = true

  constructor(
    private readonly path: string,
    private readonly heading: string,
  ) {
    try {
      this.descriptor = openSync(path, 'w', 0o600)
    } catch (cause) {
      throw new LimberError(`Cannot write the rejected records to ${path}: ${messageOf(cause)}`, { cause })
    }
  }

  add(text: string): void {
    writeFileSync(this.descriptor, `${this.isEmpty ? this.heading : ''}${text}\n`)
    this.isEmpty = false
  }

  close(): void {
    closeSync(this.descriptor)
    if (this.isEmpty && lstatSync(this.path, { throwIfNoEntry: false })?.isFile()) rmSync(this.path)
  }
}

/** Files may differ in their columns, so each gets its own: rejects.csv, rejects.2.csv and so on. */
export function rejectsPathFor(path: string, file: SourceFile, all: readonly SourceFile[]): string {
  const place = all.indexOf(file)
  const ending = extname(path)
  const own = place === 0 ? path : `${path.slice(0, path.length - ending.length)}.${place + 1}${ending}`
  const identityOf = (name: string | undefined): string | undefined => {
    const status = name === undefined ? undefined : statSync(name, { throwIfNoEntry: false, bigint: true })
    return status && `${status.dev}:${status.ino}`
  }
  const identity = identityOf(own)
  if (identity && all.some((input) => identityOf(input.path) === identity))
    throw new UsageError(`--rejects would overwrite ${own}, which is being imported. Name another file.`)
  return own
}
