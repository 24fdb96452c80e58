/** The ways to make one number of a document's several. There is at least one, and `median` reorders them. */
export const MULTI_VALUE_MODES = {
  min: (values) => values.reduce((least, value) => Math.min(least, value)),
  max: (values) => values.reduce((greatest, value) => Math.max(greatest, value)),
  sum: (values) => values.reduce((sum, value) => sum + value),
  avg: (values) => values.reduce((sum, value) => sum + value) / values.length,
  median(values) {
    values.sort((left, right) => left - right)
    return (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2
  },
} satisfies Record<string, (values: number[]) => number>

export type MultiValueMode = keyof typeof MULTI_VALUE_MODES
