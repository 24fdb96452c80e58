import { NO_SEQ_NO, type WriteResult } from '../indices/apply-write.js'
import { PRIMARY_TERM } from '../indices/versioning.js'
import { stringifyJson } from '../json/stringify.js'

type Result = WriteResult['result']

const STATUSES: Record<Result, number> = { created: 201, updated: 200, deleted: 200, noop: 200, not_found: 404 }

/** The text between the version and the sequence number, which is the same for all writes with one result. */
function middleParts(forcedRefresh: boolean): Record<Result, string> {
  const middle = (result: Result) => {
    const copies = result === 'noop' ? 0 : 1
    const refresh = forcedRefresh ? '"forced_refresh":true,' : ''
    return `,"result":"${result}",${refresh}"_shards":{"total":${copies},"successful":${copies},"failed":0}`
  }
  const results = Object.keys(STATUSES) as Result[]
  return Object.fromEntries(results.map((result) => [result, middle(result)])) as Record<Result, string>
}

const PLAIN = middleParts(false)
const REFRESHED = middleParts(true)
const SEQ_NO = ',"_seq_no":'
const TERM = `,"_primary_term":${PRIMARY_TERM}`

export function writeStatus({ result }: WriteResult): number {
  return STATUSES[result]
}

/** The members of a write's reply that follow `_index` and `_id`, as text, since a bulk writes a great many. */
export function writeMembers(written: WriteResult, forcedRefresh: boolean): string {
  const { seqNo, echo } = written
  const place = seqNo === NO_SEQ_NO ? ',"get":{"found":false}' : `${SEQ_NO}${seqNo}${TERM}`
  const members = outcomeMembers(written, forcedRefresh) + place
  if (!echo) return members
  const get = { _seq_no: seqNo, _primary_term: PRIMARY_TERM, found: true, _source: echo.filter.apply(echo.source) }
  return `${members},"get":${stringifyJson(get)}`
}

function outcomeMembers({ result, version }: WriteResult, forcedRefresh: boolean): string {
  return `,"_version":${version}${(forcedRefresh ? REFRESHED : PLAIN)[result]}`
}

/** Writes what follows the id in a bulk's items. Neighbours mostly differ only in their sequence numbers. */
export class ItemEndings {
  private model: WriteResult | undefined = undefined
  /** What comes before and after the sequence number, for writes like the model. */
  private head = ''
  private tail = ''

  constructor(private readonly forcedRefresh: boolean) {}

  append(written: WriteResult, pieces: (string | number)[]): void {
    const { model, forcedRefresh } = this
    if (written.echo || written.seqNo === NO_SEQ_NO) {
      pieces.push(writeMembers(written, forcedRefresh), closing(written))
      return
    }
    if (written.result !== model?.result || written.version !== model.version) {
      // Joining makes flat strings, which are quick to copy.
      this.head = [outcomeMembers(written, forcedRefresh), SEQ_NO].join('')
      this.tail = [TERM, closing(written)].join('')
      this.model = written
    }
    pieces.push(this.head, written.seqNo, this.tail)
  }
}

function closing(written: WriteResult): string {
  return `,"status":${writeStatus(written)}}}`
}
