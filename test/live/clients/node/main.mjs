// An application's round through the Node client whose package is named last. Prints what it saw.
const [node, planText, packageName] = process.argv.slice(2)
const plan = JSON.parse(planText)
const { Client } = await import(packageName)
const client = new Client({ node })
const bodyOf = async (reply) => (packageName.includes('opensearch') ? (await reply).body : reply)
const seen = { version: (await bodyOf(client.info())).version.number }

await client.indices.putIndexTemplate({ name: 'books', body: plan.template })
await client.indices.create({ index: 'books' })
await client.indices.putAlias({ index: 'books', name: 'shelf' })
const ids = new Map(Object.entries(plan.books).map(([id, book]) => [book, id]))
await client.helpers.bulk({
  datasource: [...ids.keys()],
  onDocument: (book) => ({ index: { _index: 'shelf', _id: ids.get(book) } }),
})
await client.update({ index: 'shelf', id: '1', body: { doc: { price: 12 } }, refresh: true })
seen.book = (await bodyOf(client.get({ index: 'shelf', id: '1' })))._source

const found = await bodyOf(client.search({ index: 'shelf', body: plan.search }))
seen.highlight = found.hits.hits[0].highlight
seen.aggregations = found.aggregations
seen.mean = found.aggregations.mean.value
seen.scrolled = 0
for await (const page of client.helpers.scrollSearch({ index: 'shelf', size: 2 }))
  seen.scrolled += page.documents.length

seen.error = await client.search({ index: 'absent' }).catch((refusal) => refusal.meta.body.error.type)
seen.health = (await bodyOf(client.cluster.health())).status
seen.stored = (await bodyOf(client.indices.stats({ index: 'books' })))._all.primaries.docs.count
seen.nodes = Object.keys((await bodyOf(client.nodes.info())).nodes).length
seen.listed = (await bodyOf(client.cat.indices({ format: 'json' })))[0].index

seen.replies = []
for (const { method, parameters } of plan.calls) {
  const [name, group] = method
    .replace(/_(.)/g, (_, letter) => letter.toUpperCase())
    .split('.')
    .reverse()
  seen.replies.push(await bodyOf((group ? client[group] : client)[name](parameters)))
}
console.log(JSON.stringify(seen))
await client.close()
