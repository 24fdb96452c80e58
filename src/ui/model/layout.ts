import { type Field, isIdentifier } from './fields.js'
import type { Value } from './values.js'

/** The names of the fields that lead a result. */
export interface Layout {
  readonly title: string | undefined
  /** The text under the title. */
  readonly summary: string | undefined
}

/** Some documents' values, by field name. */
type Sample = ReadonlyMap<string, readonly Value[]>

/** Average lengths, in characters. */
const SHORTEST_SUMMARY = 40
const LONGEST_LABEL = 80

/** The title is the field named like one, else the first with short and varied text. The summary is the longest. */
export function layoutOf(fields: readonly Field[], sample: Sample, namedTitle: string | undefined): Layout {
  const worded = fields.filter(
    ({ kind, nested, name }) => (kind === 'text' || kind === 'keyword') && !nested && sample.has(name),
  )
  const varied = worded.filter(({ name }) => {
    const values = sample.get(name) ?? []
    return areLabels(values) && new Set(values).size > values.length / 2
  })
  const named = fields.find(({ path }) => path === namedTitle)
  const title = (named ?? varied.find(({ name }) => !isIdentifier(name)) ?? varied.at(0))?.name
  const lengthOf = ({ name }: Field): number => averageLength(sample.get(name))
  const prose = worded
    .filter((field) => field.kind === 'text' && field.name !== title && lengthOf(field) >= SHORTEST_SUMMARY)
    .sort((one, other) => lengthOf(other) - lengthOf(one))
  return { title, summary: prose.at(0)?.name }
}

/** Whether they are short enough for a title, or for a facet's rows. */
export function areLabels(values: readonly Value[] | undefined): boolean {
  return averageLength(values) <= LONGEST_LABEL
}

function averageLength(values: readonly Value[] = []): number {
  return values.reduce((sum: number, value) => sum + String(value).length, 0) / Math.max(1, values.length)
}
