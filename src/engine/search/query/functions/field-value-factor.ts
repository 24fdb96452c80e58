import { illegalArgument } from '../../../errors.js'
import { Options } from '../../../json/options.js'
import { requireColumn } from '../../require-column.js'
import type { ScoreFunctionParser } from './score-function.js'

const MODIFIERS = {
  none: (value) => value,
  log: Math.log10,
  log1p: (value) => Math.log10(value + 1),
  log2p: (value) => Math.log10(value + 2),
  ln: Math.log,
  ln1p: Math.log1p,
  ln2p: (value) => Math.log1p(value + 1),
  square: (value) => value * value,
  sqrt: Math.sqrt,
  reciprocal: (value) => 1 / value,
} satisfies Record<string, (value: number) => number>

/** A document's least value in a field, times a factor, through a modifier. */
export const parseFieldValueFactor: ScoreFunctionParser = (body) => {
  const options = new Options(body, '[field_value_factor]')
  const factor = Math.fround(options.number('factor') ?? 1)
  const missing = options.number('missing')
  const modify = MODIFIERS[options.choice('modifier', Object.keys(MODIFIERS) as (keyof typeof MODIFIERS)[]) ?? 'none']
  const name = options.string('field') ?? options.missing('field')
  options.finish()

  return (context) => {
    const field = context.field(name)
    if (!field && missing === undefined)
      throw illegalArgument(`Unable to find a field mapper for field [${name}]. No 'missing' value defined.`)
    if (field) requireColumn(field)
    if (field?.kind === 'keyword')
      throw illegalArgument(`[field_value_factor] needs numbers, and [${name}] is a keyword`)
    return ({ segment }) => {
      const column = segment.numeric(field?.name ?? name)
      return (doc) => {
        const value = column && column.start(doc) < column.end(doc) ? column.values[column.start(doc)] : missing
        if (value === undefined)
          throw illegalArgument(`Missing value for field [${name}]. Set [missing], or filter on [exists].`)
        const result = modify(value * factor)
        if (result < 0)
          throw illegalArgument(
            `field value function must not produce negative scores, but got: [${result}] for field value: [${value}]`,
          )
        return result
      }
    }
  }
}
