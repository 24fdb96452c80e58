import { Options } from '../../../json/options.js'
import { parseTimeValue } from '../../../json/time-value.js'
import { DAY, HOUR, MINUTE, SECOND } from '../../../mapping/date/calendar.js'
import type { CalendarUnit } from '../../../mapping/date/rounding.js'
import { findUnit } from '../bucket/date-interval.js'
import { describeNumber, type Result } from '../result.js'
import type { ValueFormat } from '../values/value-format.js'
import { type PipelineParser, readFormat, readGapPolicy, readPath } from './pipeline.js'

const MEAN_YEAR = 365.2425 * DAY

/** How long each unit lasts on average. */
const UNIT_MILLIS: Record<CalendarUnit, number> = {
  second: SECOND,
  minute: MINUTE,
  hour: HOUR,
  day: DAY,
  week: 7 * DAY,
  month: MEAN_YEAR / 12,
  quarter: MEAN_YEAR / 4,
  year: MEAN_YEAR,
}

/** Gives each bucket of a histogram the change in a value since the bucket before, and with `unit`, its rate. */
export const parseDerivative: PipelineParser = (body, name) => {
  const options = new Options(body, `The [derivative] aggregation [${name}]`)
  const policy = readGapPolicy(options)
  const format = readFormat(options)
  const unit = options.string('unit')
  const path = readPath(options)
  options.finish()
  const unitMillis = unit === undefined ? undefined : millisIn(unit)
  return {
    input: 'parent histogram',
    paths: [path],
    run(buckets, self) {
      const values = buckets.map((bucket) => path.read(bucket, policy))
      for (let place = 1; place < buckets.length; place++) {
        const [before, value] = [values[place - 1], values[place]]
        if (before === undefined || value === undefined) continue
        const step = Number(buckets[place].head.key) - Number(buckets[place - 1].head.key)
        buckets[place].add(
          self,
          'derivative',
          describeChange(value - before, unitMillis ? step / unitMillis : 0, format),
        )
      }
      return buckets
    },
  }
}

function millisIn(unit: string): number {
  const calendarUnit = findUnit(unit)
  return calendarUnit ? UNIT_MILLIS[calendarUnit] : parseTimeValue(unit, 'unit')
}

/** @param units How many units the change took. There is a rate only if it is above zero. */
function describeChange(change: number, units: number, format: ValueFormat): Result {
  const rate = units > 0 ? change / units : change
  return {
    json: {
      ...describeNumber('value', change, format),
      ...(units > 0 && describeNumber('normalized_value', rate, format)),
    },
    value(name = 'value') {
      if (name === 'value') return change
      return name === 'normalized_value' ? rate : undefined
    },
  }
}
