import { join } from 'node:path'
import { connect } from '../../src/index.js'

const LINES = [
  '{"_id":"a/1","name":"=1+1","big":9223372036854775807,"price":1.10,"2":1,"1":2,"note":"x\\"_source\\":{"}',
  '{"_id":"b","_routing":"r","name":"Tea, \\"green\\"\\n茶","price":-3.0,"tags":["a","b"],"size":{"w":1}}',
  '{"_id":"empty"}',
]

export const SHOP_NDJSON = `${LINES.join('\n')}\n`

/** An index with templates, settings, an alias, and documents that are easy to alter on the way. */
export async function fillShop(client) {
  const send = (method, path, body?) => client.request({ method, path, body })
  await send('PUT', '/_component_template/part@custom', { template: { settings: { number_of_replicas: 0 } } })
  await send('PUT', '/_index_template/logs', { index_patterns: ['log-*'], composed_of: ['part@custom'] })
  await send('PUT', '/shop', {
    settings: { analysis: { analyzer: { plain: { tokenizer: 'whitespace' } } } },
    mappings: { dynamic: false, properties: { name: { type: 'text', analyzer: 'plain' }, price: { type: 'double' } } },
    aliases: { cheap: { filter: { range: { price: { lt: 0 } } } } },
  })
  for (const line of LINES) {
    const { _id, _routing } = JSON.parse(line)
    const source = line.replace(/"_id":"[^"]*",?("_routing":"r",)?/, '')
    await send('PUT', `/shop/_doc/${encodeURIComponent(_id)}${_routing ? '?routing=r' : ''}`, source)
  }
  await send('PUT', '/shop/_block/write')
}

/** Puts `shop`, and the 5,000 documents of `many`, where a command that runs in this folder looks for data. */
export async function fillDataFolder(folder: string) {
  const client = await connect(join(folder, 'limber-data'))
  await fillShop(client)
  await client
    .index('many')
    .bulk(Array.from({ length: 5000 }, (_, number) => ({ text: `${'word '.repeat(20)}${number}` })))
  await client.close()
}
