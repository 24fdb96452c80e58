const KINDS = ['keyword()', 'float()', 'date()', 'text({ fields: { raw: field.keyword() } })', 'long().optional()']

/** A user's module with a mapping of a hundred fields, and a search with three levels of aggregations. */
export function largeProgram() {
  const fields = (length) =>
    Array.from({ length }, (_, place) => `f${place}: field.${KINDS[place % KINDS.length]}`).join(',\n')
  return `import { connect, defineIndex, field } from 'limber-search'
    const wide = defineIndex('wide', { ${fields(80)}, inner: field.object({ ${fields(10)}, deep: field.nested({ ${fields(10)} }) }) })
    const { hits, aggregations } = await (await connect('memory:')).index(wide).search({
      query: { bool: { must: { multi_match: { query: 'x', fields: ['f3^2', 'inner.f8'] } }, filter: [{ term: { f5: 'a' } }, { range: { f1: { gt: 1 } } }] } },
      sort: [{ 'f3.raw': 'asc' }],
      highlight: { fields: { f3: {} } },
      aggs: { one: { terms: { field: 'f0' }, aggs: { two: { date_histogram: { field: 'f2', calendar_interval: 'day' }, aggs: { three: { avg: { field: 'inner.f1' } } } } } } },
    })
    export const mean: number | null = aggregations.one.buckets[0].two.buckets[0].three.value
    export const name: string = hits.hits[0]._source.inner.deep.f0`
}
