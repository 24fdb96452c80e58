import {
  type Client,
  type DocumentOf,
  defineIndex,
  field,
  type IndexDefinition,
  MappingConflictError,
} from 'limber-search'

// No stemmer: it would cut the typo "wireles" down to "wirel", too far from "wireless". A plural is just one more typo.
const plain = { type: 'standard', stopwords: '_english_' }

export const products = defineIndex(
  'shop-products',
  {
    id: field.keyword(),
    /** Without `norms`, a short title is no better a match than a long one. */
    title: field.text({ analyzer: 'plain', norms: false, copy_to: 'words' }),
    description: field.text({ analyzer: 'plain', copy_to: 'words' }),
    category: field.keyword({ copy_to: 'words' }),
    /** Filled by `copy_to`, so that one word of a search may be in the title and another in the description. */
    words: field.text({ analyzer: 'plain' }).optional(),
    price: field.double(),
    embedding: field.denseVector({ dims: 384, similarity: 'cosine' }),
  },
  { settings: { analysis: { analyzer: { plain } } } },
)

/**
 * Stock has an index of its own. Any write to an index shifts its scores a little, and a cursor holds a score, so if
 * each sale rewrote its product, a shopper who turned the page could see a product twice or miss one.
 */
export const stocks = defineIndex('shop-stocks', { stock: field.integer() })

export type Product = DocumentOf<typeof products>

/** The definition's name is an alias of `NAME_v1`. A change that needs a rebuild makes `NAME_v2`, and moves the alias. */
export async function ensureVersioned(client: Client, definition: IndexDefinition): Promise<void> {
  const index = client.index(definition)
  try {
    // Where there is nothing yet, `migrate` creates the alias too. `ensure` would create a plain index.
    if (await client.api.indices.exists({ index: index.name })) await index.ensure()
    else await index.migrate()
  } catch (error) {
    if (!(error instanceof MappingConflictError)) throw error
    const { from, to } = await index.migrate()
    console.log(`The mapping has changed, so ${from} was rebuilt as ${to}.`)
  }
}
