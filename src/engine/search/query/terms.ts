import { illegalArgument, unsupported } from '../../errors.js'
import { describeJson, Options } from '../../json/options.js'
import { isArray, isObject, isScalar, type Scalar } from '../../json/value.js'
import type { SearchContext } from '../context.js'
import { anyOf, constantScore } from '../weight/compound.js'
import { multiTermWeight } from '../weight/multi-term.js'
import { numericSet } from '../weight/numeric.js'
import { listedTerms } from '../weight/term-set.js'
import type { Weight } from '../weight/weight.js'
import { finishQuery, type QueryParser, scalarText } from './query.js'
import { idsWeight, searchableField, termText, valueWeight } from './term-level.js'

const DEFAULT_MAX_TERMS = 65_536

export const parseTerms: QueryParser = (body) => {
  const options = new Options(body, '[terms] query')
  // A field may be called `boost` or `_name`: its value is a list, and theirs is not.
  const [name, second] = options.remainingKeys().filter((key) => isObject(body) && !isScalar(body[key]))
  if (second !== undefined) throw options.error('does not support multiple fields')
  if (name === undefined) {
    options.ignore('boost', '_name')
    options.finish()
    throw options.error('requires a field name, followed by array of terms or a document lookup specification')
  }
  const listed = options.value(name)
  if (isObject(listed)) throw unsupported('A [terms] lookup')
  if (!isArray(listed)) throw options.error(`does not support [${name}]`)
  const values = listed.map((value) => {
    if (!isScalar(value)) throw options.error(`takes plain values, not ${describeJson(value)}`)
    return value
  })

  const rest = new Options(
    Object.fromEntries(options.remainingKeys().map((key) => [key, options.value(key)])),
    options.owner,
  )
  return finishQuery(rest, (context, boost) => valuesWeight(context, name, values, boost))
}

function valuesWeight(context: SearchContext, name: string, values: readonly Scalar[], boost: number): Weight {
  const limit = Number(context.target.setting('index.max_terms_count') ?? DEFAULT_MAX_TERMS)
  if (values.length > limit) {
    throw illegalArgument(
      `The number of terms [${values.length}] used in the Terms Query request has exceeded the allowed maximum of [${limit}]. This maximum can be set by changing the [index.max_terms_count] index level setting.`,
    )
  }
  if (name === '_id') return idsWeight(values.map(scalarText), boost)
  const field = searchableField(context, name)
  if (!field || field.kind === 'date') {
    return constantScore(anyOf(values.map((value) => valueWeight(context, name, value, 0))), boost)
  }
  if (field.kind === 'number')
    return numericSet(
      field.name,
      values.flatMap((value) => field.term(value) ?? []),
      boost,
    )
  return multiTermWeight(
    context.snapshot,
    field.schema,
    listedTerms(values.map((value) => termText(field, value))),
    boost,
  )
}
