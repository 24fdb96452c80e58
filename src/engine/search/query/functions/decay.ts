import { illegalArgument, parsingError } from '../../../errors.js'
import { Options } from '../../../json/options.js'
import { parseTimeValue } from '../../../json/time-value.js'
import type { JsonObject } from '../../../json/value.js'
import { parseDateMath } from '../../../mapping/date/math.js'
import type { Field } from '../../../mapping/field.js'
import { arcDistance, parseDistance } from '../../../mapping/geo/distance.js'
import { parsePoint } from '../../../mapping/geo/point.js'
import { pointsOf } from '../../../mapping/geo/point-column.js'
import { DECAY_CURVES } from '../../../script/library/score-functions.js'
import type { Leaf } from '../../../segment/snapshot.js'
import type { SearchContext } from '../../context.js'
import { MULTI_VALUE_MODES } from '../../multi-value-mode.js'
import { requireColumn } from '../../require-column.js'
import type { ScoreFunctionParser } from './score-function.js'

/** How far from an origin the values of some kind of field are. All three are in that kind's own unit. */
interface Measure {
  readonly scale: number
  readonly offset: number
  distances(leaf: Leaf): (doc: number) => number[]
}

export function decayParser(name: keyof typeof DECAY_CURVES): ScoreFunctionParser {
  const curve = DECAY_CURVES[name]
  return (body) => {
    const options = new Options(body, `[${name}]`)
    const combine = MULTI_VALUE_MODES[options.choice('multi_value_mode', ['min', 'max', 'sum', 'avg']) ?? 'min']
    const [fieldName = options.missing('a field')] = options.remainingKeys()
    const parameters = options.object(fieldName) as JsonObject
    options.finish()

    return (context) => {
      const field = context.field(fieldName)
      if (!field) throw parsingError(`unknown field [${fieldName}]`)
      const settings = new Options(parameters, `[${name}] on [${fieldName}]`, 'parse_exception')
      const decay = settings.number('decay') ?? 0.5
      const { scale, offset, distances } = readMeasure(context, field, settings)
      settings.finish()
      if (scale <= 0 || offset < 0) throw illegalArgument(`[${name}] needs a scale above 0, and an offset of 0 or more`)
      if (decay <= 0 || decay >= 1) throw illegalArgument(`[${name}] needs a decay between 0 and 1`)
      return (leaf) => {
        const distancesOf = distances(leaf)
        return (doc) => {
          const beyondOffset = distancesOf(doc).map((distance) => Math.max(0, distance - offset))
          return beyondOffset.length === 0 ? 1 : curve(combine(beyondOffset) / scale, decay)
        }
      }
    }
  }
}

function readMeasure(context: SearchContext, field: Field, settings: Options): Measure {
  if (field.kind === 'point') return readPointMeasure(field, settings)
  if (field.kind !== 'number' && field.kind !== 'date') {
    throw parsingError(`field [${field.name}] is of type [${field.type}], but only numeric types are supported.`)
  }
  requireColumn(field)
  const length = (key: string): number | undefined => {
    if (field.kind === 'number') return settings.number(key)
    const text = settings.string(key)
    return text === undefined ? undefined : parseTimeValue(text, key)
  }
  const offset = length('offset') ?? 0
  const origin =
    field.kind === 'number'
      ? settings.number('origin')
      : parseDateMath(settings.string('origin') ?? 'now', { format: field.format, now: context.now })
  const scale = length('scale') ?? settings.missing('scale')
  if (origin === undefined) settings.missing('origin')

  const distances: Measure['distances'] = ({ segment }) => {
    const column = segment.numeric(field.name)
    return (doc) =>
      column
        ? Array.from(column.values.subarray(column.start(doc), column.end(doc)), (value) => Math.abs(value - origin))
        : []
  }
  return { scale, offset, distances }
}

function readPointMeasure(field: Field, settings: Options): Measure {
  requireColumn(field)
  const [originJson, scale] = [settings.value('origin'), settings.scalar('scale')]
  const offset = parseDistance(settings.scalar('offset') ?? 0)
  const origin = parsePoint(originJson ?? settings.missing('origin'))
  const distances: Measure['distances'] = ({ segment }) => {
    const column = segment.numeric(field.name)
    return (doc) => pointsOf(column, doc).map(({ lat, lon }) => arcDistance(origin, lat, lon))
  }
  return { scale: parseDistance(scale ?? settings.missing('scale')), offset, distances }
}
