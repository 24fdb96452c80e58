// The aggregations as their documentation describes them, over plain documents. Slow, and obviously right.

const DAY = 86_400_000

function valuesOf(document, { field, missing }) {
  const values = [document[field] ?? []].flat()
  // A keyword column keeps each term once, and a numeric one keeps repeats.
  const stored = typeof values[0] === 'string' ? [...new Set(values)] : values
  return stored.length === 0 && missing !== undefined ? [missing] : stored
}

function matches(document, query) {
  if (query.match_all) return true
  const [[field, wanted]] = Object.entries<{ gte: number }>(query.term ?? query.range)
  return valuesOf(document, { field }).some((value) => (query.term ? value === wanted : value >= wanted.gte))
}

function groupBy(documents, options, keyOf) {
  const groups = new Map()
  for (const document of documents) {
    for (const key of new Set(valuesOf(document, options).map(keyOf))) {
      if (!groups.has(key)) groups.set(key, [])
      groups.get(key).push(document)
    }
  }
  return new Map([...groups].sort(([left], [right]) => (left < right ? -1 : 1)))
}

function stats(documents, options) {
  const values = documents.flatMap((document) => valuesOf(document, options))
  const sum = values.reduce((total, value) => total + value, 0)
  const pickBy = (choose) => (values.length > 0 ? values.reduce((best, value) => choose(best, value)) : null)
  return {
    count: values.length,
    min: pickBy(Math.min),
    max: pickBy(Math.max),
    avg: values.length > 0 ? sum / values.length : null,
    sum,
  }
}

function intervalBuckets(documents, options, bucket, { round, next }) {
  const groups = groupBy(documents, options, round)
  const keys = [...groups.keys()]
  const buckets = []
  for (let key = keys[0]; key <= keys.at(-1); key = next(key)) {
    const members = groups.get(key) ?? []
    if (members.length >= options.min_doc_count) buckets.push({ key, ...bucket(members) })
  }
  return { buckets }
}

function calendar({ calendar_interval: unit, time_zone: zone }) {
  const shift = Number.parseInt(zone, 10) * 3_600_000
  const monthStart = (millis, later) => {
    const local = new Date(millis + shift)
    return Date.UTC(local.getUTCFullYear(), local.getUTCMonth() + later) - shift
  }
  if (unit === 'month') return { round: (millis) => monthStart(millis, 0), next: (key) => monthStart(key, 1) }
  return { round: (millis) => Math.floor((millis + shift) / DAY) * DAY - shift, next: (key) => key + DAY }
}

const TYPES = {
  stats,
  avg: (documents, options) => ({ value: stats(documents, options).avg }),
  sum: (documents, options) => ({ value: stats(documents, options).sum }),
  min: (documents, options) => ({ value: stats(documents, options).min }),
  max: (documents, options) => ({ value: stats(documents, options).max }),
  value_count: (documents, options) => ({ value: documents.flatMap((document) => valuesOf(document, options)).length }),
  cardinality: (documents, options) => ({
    value: new Set(documents.flatMap((document) => valuesOf(document, options))).size,
  }),
  filter: (documents, query, bucket) => bucket(documents.filter((document) => matches(document, query))),
  missing: (documents, options, bucket) =>
    bucket(documents.filter((document) => valuesOf(document, options).length === 0)),
  global: (_documents, _options, bucket, all) => bucket(all),
  filters: (documents, { filters }, bucket) => ({
    buckets: [
      ...filters.map((query) => bucket(documents.filter((document) => matches(document, query)))),
      bucket(documents.filter((document) => !filters.some((query) => matches(document, query)))),
    ],
  }),
  range: (documents, options, bucket) => ({
    buckets: options.ranges.map((range) => {
      const isInside = (value) => value >= range.from && value < range.to
      return { ...range, ...bucket(documents.filter((document) => valuesOf(document, options).some(isInside))) }
    }),
  }),
  histogram: (documents, options, bucket) => {
    const { interval, offset } = options
    const round = (value) => Math.floor((value - offset) / interval) * interval + offset
    return intervalBuckets(documents, options, bucket, { round, next: (key) => key + interval })
  },
  date_histogram: (documents, options, bucket) => intervalBuckets(documents, options, bucket, calendar(options)),
  terms: (documents, options, bucket) => {
    const groups = [...groupBy(documents, options, (value) => value)].filter(([key]) => !options.exclude?.includes(key))
    const { _count: byCount, _key: byKey } = options.order
    if (byKey === 'desc') groups.reverse()
    if (byCount) groups.sort(([, left], [, right]) => (byCount === 'asc' ? 1 : -1) * (left.length - right.length))
    return {
      sum_other_doc_count: groups.slice(options.size).reduce((total, [, members]) => total + members.length, 0),
      buckets: groups.slice(0, options.size).map(([key, members]) => ({ key, ...bucket(members) })),
    }
  },
}

/** The `aggregations` of a search, without the members that only restate others, such as `key_as_string`. */
export function bruteForceAggregations(all, { query, aggs }) {
  const run = (documents, definitions = {}) =>
    Object.fromEntries(
      Object.entries<{ aggs?: object }>(definitions).map(([name, { aggs: inner, ...definition }]) => {
        const [[type, options]] = Object.entries(definition)
        const bucket = (members) => ({ doc_count: members.length, ...run(members, inner) })
        return [name, TYPES[type](documents, options, bucket, all)]
      }),
    )
  return run(
    all.filter((document) => matches(document, query)),
    aggs,
  )
}
