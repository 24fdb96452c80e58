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
const TERM = `,"_primary_term":${PRIMARY_TERM}`

export function writeStatus({ result }: WriteResult): number {
  return STATUSES[result]
}

/** The members of a write's reply that follow `_index` and `_id`, as text, since a bulk writes a great many. */
export function writeMembers({ result, version, seqNo, echo }: WriteResult, forcedRefresh: boolean): string {
  const place = seqNo === NO_SEQ_NO ? ',"get":{"found":false}' : `,"_seq_no":${seqNo}${TERM}`
  const members = `,"_version":${version}${(forcedRefresh ? REFRESHED : PLAIN)[result]}${place}`
  if (!echo) return members
  const get = { _seq_no: seqNo, _primary_term: PRIMARY_TERM, found: true, _source: echo.filter.apply(echo.source) }
  return `${members},"get":${stringifyJson(get)}`
}
