/** An aggregation's name, and perhaps one of its values, or with quotes, one of its buckets. */
export interface Step {
  readonly name: string
  readonly key: string | undefined
}

const IN_BRACKETS = /^(.+?)\[(.+)\]$/
const AFTER_DOT = /^(.+)\.([^.]+)$/

/** Splits the path of an `order` or a `buckets_path`, such as `sales>prices.max`. Only the last key may follow a dot. */
export function parseSteps(path: string): Step[] {
  const steps = path.split('>')
  return steps.map((step, place) => {
    const isLast = place === steps.length - 1
    const match = IN_BRACKETS.exec(step) ?? (isLast ? AFTER_DOT.exec(step) : null)
    return match ? { name: match[1], key: match[2] } : { name: step, key: undefined }
  })
}
