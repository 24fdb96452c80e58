import { type Client, defineIndex, field } from '../../src/index.js'

export const products = defineIndex('products', {
  title: field.text({ fields: { raw: field.keyword() } }),
  category: field.keyword(),
  condition: field.keyword<'new' | 'used'>(),
  tags: field.keyword().array(),
  price: field.float(),
  serial: field.bigint().optional(),
  added: field.date(),
  active: field.boolean(),
  note: field.text().nullable().optional(),
  place: field.geoPoint().optional(),
  embedding: field.denseVector({ dims: 3 }).optional(),
  cost: field.alias('price'),
  maker: field.object({
    name: field.keyword(),
    address: field.object({ city: field.keyword(), zip: field.keyword() }),
  }),
  reviews: field.nested({ stars: field.byte(), text: field.text() }).array(),
})

export declare const client: Client
export const shop = client.index(products)
