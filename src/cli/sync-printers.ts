import { counted } from '../protocol/counts.js'
import { describeRejection } from '../sync/rejection.js'
import type { SyncListeners, SyncProgress } from '../sync/sync-types.js'
import { showStatus, warn } from './terminal.js'

/** Where there is no terminal to keep a status line on. */
const LOG_PROGRESS_EVERY_MS = 10_000

/** Shows on standard error what a sync tells its listeners. */
export class Printers {
  rejections = 0
  private logged = { at: performance.now(), line: '' }

  readonly listeners: SyncListeners = {
    onNotice: (notice) => notice.split('\n').forEach(warn),
    onProgress: (progress) => this.show(statusOf(progress)),
    onRejected: (rejection) => {
      this.rejections++
      warn(describeRejection(rejection))
    },
  }

  private show(line: string): void {
    if (process.stderr.isTTY) showStatus(line)
    else if (performance.now() - this.logged.at > LOG_PROGRESS_EVERY_MS && line !== this.logged.line) {
      this.logged = { at: performance.now(), line }
      warn(line)
    }
  }
}

function statusOf({ stage, loaded, estimatedRows, changes, lag }: SyncProgress): string {
  if (stage === 'waiting') return 'waiting'
  if (stage === 'following') return `following: ${counted(changes, 'change')}, lag ${(lag / 1000).toFixed(1)} s`
  const total = estimatedRows > loaded ? ` of about ${estimatedRows.toLocaleString('en-US')}` : ''
  return `loading: ${counted(loaded, 'row')}${total}`
}
