import { LimberError, ResponseError } from '../../protocol/errors.js'
import type { BulkFailure, BulkStats } from './bulk-types.js'

export interface FailureGroup<Document> {
  /** The error's type, and the field if it names one. */
  readonly cause: string
  readonly failures: readonly BulkFailure<Document>[]
}

const GROUPS_SHOWN = 5

/** Some items failed, and there was no `onFailure` to tell. The others were written. */
export class BulkError<Document = unknown> extends LimberError {
  override name = 'BulkError'
  readonly #failures: readonly BulkFailure<Document>[]

  constructor(
    failures: readonly BulkFailure<Document>[],
    readonly stats: BulkStats,
    note = '',
  ) {
    const groups = groupByCause(failures)
    const lines = groups.slice(0, GROUPS_SHOWN).map(({ failures: [first], failures: { length } }) => {
      return `\n  ${length} like ${first.id === undefined ? 'this' : `id "${first.id}"`}: ${first.error.message}`
    })
    if (groups.length > GROUPS_SHOWN) lines.push(`\n  and ${groups.length - GROUPS_SHOWN} more causes`)
    super(`${failures.length} of ${stats.total} writes failed.${note}${lines.join('')}`, { cause: failures[0]?.error })
    this.#failures = failures
  }

  /** Every failure, with its document. A getter, so that logging the error does not print the documents. */
  get failures(): readonly BulkFailure<Document>[] {
    return this.#failures
  }

  /** The same by cause, the commonest first. */
  get groups(): readonly FailureGroup<Document>[] {
    return groupByCause(this.#failures)
  }
}

function groupByCause<Document>(failures: readonly BulkFailure<Document>[]): FailureGroup<Document>[] {
  const groups = new Map<string, { cause: string; failures: BulkFailure<Document>[] }>()
  for (const failure of failures) {
    const cause = causeOf(failure.error)
    const group = groups.get(cause) ?? { cause, failures: [] }
    groups.set(cause, group)
    group.failures.push(failure)
  }
  return [...groups.values()].sort((one, other) => other.failures.length - one.failures.length)
}

function causeOf(error: Error): string {
  if (!(error instanceof ResponseError)) return error.message
  const field = fieldNamedIn(error)
  return field === undefined ? error.type : `${error.type} in field "${field}"`
}

export function fieldNamedIn(error: Error): string | undefined {
  return /(?:field|mapping for|introduction of) \[([^\]]+)\]/i.exec(error.message)?.[1]
}
