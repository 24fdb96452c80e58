import { agg, type Client, type IndexHandle, q, sort } from 'limber-search'
import { type Criteria, toCursor } from './criteria.js'
import { ensureVersioned, type Product, products, stocks } from './indices.js'

const SHOWN = ['id', 'title', 'description', 'category', 'price'] as const
const ORDERS = { relevance: sort.score(), price_asc: sort.asc('price'), price_desc: sort.desc('price') }
const PAGE_SIZE = 12
const SIMILAR = 4
export const MOST_STOCK = 1_000_000

type Summary = Pick<Product, (typeof SHOWN)[number]>
export type Listing = Summary & { stock: number }
export type Results = Awaited<ReturnType<Shop['search']>>

export class StockError extends Error {}

export class Shop {
  static async open(client: Client): Promise<Shop> {
    await ensureVersioned(client, products)
    await ensureVersioned(client, stocks)
    return new Shop(client.index(products), client.index(stocks))
  }

  private constructor(
    private readonly catalogue: IndexHandle<typeof products.fields>,
    private readonly inventory: IndexHandle<typeof stocks.fields>,
  ) {}

  /** Safe at every start, also after one that was cut short: a product that already has a stock keeps it. */
  async load(items: (Product & { stock: number })[]): Promise<void> {
    const newStocks = this.inventory.bulkIndexer({ refresh: true })
    const newProducts = this.catalogue.bulkIndexer({ refresh: true })
    for (const { stock, ...product } of items) {
      await newStocks.add({ action: 'update', id: product.id, document: {}, upsert: { stock } })
      await newProducts.add({ id: product.id, document: product })
    }
    await Promise.all([newStocks.close(), newProducts.close()])
  }

  async search({ q: text, category, min_price, max_price, sort: order, size = PAGE_SIZE, cursor }: Criteria) {
    const { hits, aggregations } = await this.catalogue.search({
      query: q.bool({ must: text && matching(text), filter: q.range('price', { gte: min_price, lte: max_price }) }),
      // This narrows the hits after the facets are counted, so the other categories stay on offer.
      post_filter: category ? q.term('category', category) : undefined,
      aggs: { categories: agg.terms('category', { size: 50, order: { _key: 'asc' } }) },
      // The id breaks ties, so a cursor names exactly one place.
      sort: [ORDERS[order ?? 'relevance'], sort.asc('id')],
      search_after: cursor,
      // One hit more than a page tells whether there is a next page.
      size: size + 1,
      track_total_hits: true,
      _source: SHOWN,
    })
    const page = hits.hits.slice(0, size)
    const last = page.at(-1)
    return {
      total: hits.total.value,
      products: await this.withStock(page.map((hit) => hit._source)),
      categories: aggregations.categories.buckets.map(({ key, doc_count }) => ({ name: key, count: doc_count })),
      next: last && hits.hits.length > size ? toCursor(last.sort) : null,
    }
  }

  /** The product, and those whose embeddings are nearest to its own. */
  async find(id: string): Promise<{ product: Listing; similar: Listing[] } | undefined> {
    const stored = await this.catalogue.get(id)
    if (!stored) return undefined
    const { embedding, ...summary } = stored._source
    const { hits } = await this.catalogue.search({
      knn: {
        field: 'embedding',
        query_vector: embedding,
        k: SIMILAR,
        num_candidates: 100,
        filter: q.bool({ must_not: q.term('id', id) }),
      },
      _source: SHOWN,
    })
    const [product, ...similar] = await this.withStock([summary, ...hits.hits.map((hit) => hit._source)])
    return product && { product, similar }
  }

  /** The new stock, or undefined if there is no such product. */
  async changeStock(id: string, change: number): Promise<number | undefined> {
    if (!(await this.inventory.exists(id))) return undefined
    let changed = 0
    // `modify` writes only if nobody else has since it read, and otherwise starts again. So two never buy the last one.
    await this.inventory.modify(
      id,
      ({ stock }) => {
        changed = stock + change
        if (changed < 0) throw new StockError(`only ${stock} in stock`)
        if (changed > MOST_STOCK) throw new StockError(`the stock cannot pass ${MOST_STOCK}`)
        return { stock: changed }
      },
      { refresh: true },
    )
    return changed
  }

  private async withStock(summaries: Summary[]): Promise<Listing[]> {
    const ids = summaries.map(({ id }) => id)
    const { hits } = await this.inventory.search({ query: q.ids(ids), size: ids.length })
    const stockOf = new Map(hits.hits.map((hit) => [hit._id, hit._source.stock]))
    return summaries.map((summary) => ({ ...summary, stock: stockOf.get(summary.id) ?? 0 }))
  }
}

/** Every word must be there, give or take a typo or an unfinished last word. Words in the title count most. */
function matching(text: string) {
  const fields = ['title^3', 'description'] as const
  // One typo from four letters up, and two from seven. Plain AUTO would take "pen" for "pan".
  const typos = { fuzziness: 'AUTO:4,7', max_expansions: 10 } as const
  const all = { operator: 'and' } as const
  return q.bool({
    filter: q.disMax([q.matchBoolPrefix('words', text, all), q.match('words', text, { ...all, ...typos })]),
    should: [q.multiMatch(fields, text, { type: 'bool_prefix' }), q.multiMatch(fields, text, typos)],
  })
}
