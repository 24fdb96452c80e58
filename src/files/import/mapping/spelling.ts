import type { DateOrder } from '../values/dates.js'
import { DATE_KINDS, type Kind, NUMBER_KINDS } from '../values/kinds.js'
import type { DecimalMark } from '../values/numbers.js'
import type { FieldProfile } from './field-profile.js'

type Signs<Choice extends string> = Readonly<Record<Choice, readonly Kind[]>>

const MARK_SIGNS: Signs<DecimalMark> = {
  '.': ['decimal point', 'thousands commas'],
  ',': ['decimal comma', 'thousands points'],
}
const ORDER_SIGNS: Signs<DateOrder> = { dmy: ['day first'], mdy: ['month first'] }

export interface SpellingOptions {
  readonly decimal?: DecimalMark
  readonly dateOrder?: DateOrder
}

/**
 * How a file spells numbers and dates. A value that can be read in two ways is settled by an option, else by the rest
 * of its field, else by the other fields. Where nothing settles it, the answer is undefined.
 */
export class Spelling {
  private readonly marks: DecimalMark[]
  private readonly orders: DateOrder[]

  constructor(
    root: FieldProfile,
    private readonly given: SpellingOptions,
    private readonly delimiter: string | undefined,
  ) {
    const mostly = (kinds: readonly Kind[]) =>
      root.descendants().filter((field) => field.countOf(...kinds, 'null', 'placeholder') > field.count * 0.9)
    this.marks = shownBy(mostly(NUMBER_KINDS), MARK_SIGNS)
    this.orders = shownBy(mostly(DATE_KINDS), ORDER_SIGNS)
  }

  markOf(field: FieldProfile): DecimalMark | undefined {
    const own = shownBy([field], MARK_SIGNS)
    const isUnclear = field.countOf('unclear point', 'unclear comma') > 0
    if (this.given.decimal && (isUnclear || own.length > 1)) return this.given.decimal
    if (own.length > 0) return own.length === 1 ? own[0] : undefined
    if (!isUnclear) return '.'
    if (this.marks.length === 1) return this.marks[0]
    // Countries with a decimal comma separate columns with semicolons.
    const pointIsUsual = field.countOf('unclear comma') > 0 ? this.delimiter === ',' : this.delimiter !== ';'
    return pointIsUsual ? '.' : undefined
  }

  /** Whether `markOf` goes by nothing but what is usual. */
  isMarkAssumed(field: FieldProfile): boolean {
    return !this.given.decimal && this.marks.length !== 1 && shownBy([field], MARK_SIGNS).length === 0
  }

  orderOf(field: FieldProfile): DateOrder | undefined {
    if (this.given.dateOrder) return this.given.dateOrder
    const own = shownBy([field], ORDER_SIGNS)
    if (own.length > 0) return own.length === 1 ? own[0] : undefined
    if (field.countOf('unclear date') === 0) return 'dmy'
    return this.orders.length === 1 ? this.orders[0] : undefined
  }

  /** Whether its commas cannot all be part of numbers: beside 1.5, a "1,2" is more likely a list. */
  mixesMarks(field: FieldProfile): boolean {
    if (this.given.decimal) return false
    const own = shownBy([field], MARK_SIGNS)
    return own.length > 1 || (own[0] === ',' && this.delimiter === ',' && this.marks.length > 1)
  }

  mixesOrders(field: FieldProfile): boolean {
    return !this.given.dateOrder && shownBy([field], ORDER_SIGNS).length > 1
  }
}

function shownBy<Choice extends string>(fields: readonly FieldProfile[], signs: Signs<Choice>): Choice[] {
  return (Object.keys(signs) as Choice[]).filter((choice) => fields.some((field) => field.countOf(...signs[choice])))
}
