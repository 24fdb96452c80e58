import { Engine } from '../../src/engine/engine.js'
import { callerOf } from '../support/api.js'

// An index of notes, and the parts from which the tests of limits build their requests to it.

export const SEARCH = 'POST /notes/_search'
export const NOTE_COUNT = 3000

export const times = (count, make) => Array.from({ length: count }, (_, place) => make(place))
export const named = (count, make) => Object.fromEntries(times(count, (place) => [`a${place}`, make(place)]))
export const term = (value) => ({ term: { number: value } })
export const scripted = (source) => ({ size: 1, script_fields: { it: { script: source } } })
export const histogram = (max) => ({
  aggs: { it: { histogram: { field: 'number', interval: 1, extended_bounds: { min: 0, max } } } },
})

/** The caller closes the engine. */
export async function openNotes() {
  const engine = await Engine.open()
  const note = (number) => ({
    number,
    text: `tea ${number}`,
    note: 'tea',
    many: number === 0 ? 'tea '.repeat(1000) : undefined,
    pair: [1, 2],
    code: (number * 7919).toString(2).padStart(60, '10'),
  })
  await callerOf(engine)(
    'POST /notes/_bulk?refresh',
    times(NOTE_COUNT, (number) => [{ index: {} }, note(number)]).flat(),
  )
  return engine
}
