import { illegalArgument } from '../../errors.js'
import { describeJson, Options } from '../../json/options.js'
import { isArray, isObject, isScalar, type Json, type Scalar } from '../../json/value.js'
import type { SearchContext } from '../context.js'
import { anyOf, constantScore } from '../weight/compound.js'
import { multiTermWeight } from '../weight/multi-term.js'
import { numericSet } from '../weight/numeric.js'
import { listedTerms } from '../weight/term-set.js'
import { NO_MATCHES, type Weight } from '../weight/weight.js'
import { finishQuery, type QueryParser, scalarText } from './query.js'
import { idsWeight, searchableField, termText, valueWeight } from './term-level.js'

type ValueList = (context: SearchContext) => readonly Scalar[]

export const parseTerms: QueryParser = (body) => {
  const given = new Options(body, '[terms] query')
  // A field may be called `boost` or `_name`: its value is a list, and theirs is not.
  const entries = given.remainingKeys().map((key) => [key, given.value(key) ?? null] as const)
  const options = new Options(Object.fromEntries(entries.filter(([, value]) => isScalar(value))), given.owner)
  const [field, second] = entries.filter(([, value]) => !isScalar(value))
  if (second) throw options.error('does not support multiple fields')
  const query = finishQuery(options, (context, boost) => valuesWeight(context, field[0], values(context), boost))
  if (!field)
    throw options.error('requires a field name, followed by array of terms or a document lookup specification')
  const values = isObject(field[1]) ? readLookup(field[1]) : readList(field[1], options)
  return query
}

function readList(json: Json, options: Options): ValueList {
  const values = (isArray(json) ? json : [json]).map((value) => {
    if (!isScalar(value)) throw options.error(`takes plain values, not ${describeJson(value)}`)
    return value
  })
  return () => values
}

/** The values come from a field of a document. If that does not exist, there are none. */
function readLookup(json: Json): ValueList {
  const options = new Options(json, '[terms] lookup', 'x_content_parse_exception')
  const [index, id, path] = ['index', 'id', 'path'].map((key) => options.string(key))
  options.ignore('routing')
  options.finish()
  if (index === undefined || id === undefined || path === undefined)
    throw illegalArgument('A [terms] lookup requires [index], [id] and [path]')
  return ({ environment }) => valuesAt(environment.findSource(index, id), path)
}

/** A key may itself hold dots. */
function valuesAt(json: Json | undefined, path: string): Scalar[] {
  if (isArray(json)) return json.flatMap((item) => valuesAt(item, path))
  if (!isObject(json)) return path === '' && isScalar(json) ? [json] : []
  const keys = Object.keys(json).filter((key) => path === key || path.startsWith(`${key}.`))
  return keys.flatMap((key) => valuesAt(json[key], path.slice(key.length + 1)))
}

function valuesWeight(context: SearchContext, name: string, values: readonly Scalar[], boost: number): Weight {
  const limit = context.limit('index.max_terms_count')
  if (values.length > limit) {
    throw illegalArgument(
      `The number of terms [${values.length}] used in the Terms Query request has exceeded the allowed maximum of [${limit}]. This maximum can be set by changing the [index.max_terms_count] index level setting.`,
    )
  }
  if (values.length === 0) return NO_MATCHES
  if (name === '_id') return idsWeight(values.map(scalarText), boost)
  const field = searchableField(context, name)
  if (field?.kind === 'number') {
    const numbers = values.flatMap((value) => field.term(value) ?? [])
    return numericSet(field.name, numbers, boost)
  }
  const hasNetwork = field?.kind === 'bytes' && values.some((value) => String(value).includes('/'))
  if (!field || !('schema' in field) || hasNetwork)
    return constantScore(anyOf(values.map((value) => valueWeight(context, name, value, 0))), boost)
  const terms = listedTerms(values.map((value) => termText(field, value)))
  return multiTermWeight(context.snapshot, field.schema, terms, boost)
}
