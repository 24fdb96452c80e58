import { counted } from '../protocol/counts.js'
import { UsageError } from '../protocol/errors.js'
import { printable } from '../protocol/printable.js'
import type { Command } from './command.js'
import { existingFolder } from './open-location.js'
import { print, warn } from './terminal.js'

export const checkCommand: Command = {
  operands: '',
  summary: 'Verify every checksum in a folder',
  details: 'It changes nothing, and may run while the folder is in use. The exit code is 1 if a file is damaged.',
  flags: {},
  example: 'limber check --at ./data',

  async run({ operands, location, signal }) {
    if (operands.length > 0) throw new UsageError(`check takes its folder as an option: --at ${operands[0]}`)
    const folder = existingFolder(location)
    if (folder === undefined) throw new UsageError("check needs a folder, and not a URL or 'memory:'.")
    const { verifyFolder } = await import('../engine/store/verify-folder.js')
    let [files, damaged] = [0, 0]
    for await (const verdict of verifyFolder(folder)) {
      signal.throwIfAborted()
      const isIntact = verdict.problems.length === 0
      if (verdict.index !== undefined) print(`${isIntact ? 'ok     ' : 'DAMAGED'} ${printable(verdict.index)}`)
      for (const problem of verdict.problems) warn(problem)
      files += verdict.files
      damaged += verdict.problems.length
    }
    print(`Checked ${counted(files, 'file')}: ${damaged === 0 ? 'all are intact' : `${damaged} failed`}.`)
    return damaged === 0 ? 0 : 1
  },
}
