// A server that does no work, and answers in the shape and size that Elasticsearch would. It sends its URL to its parent.
import { createServer } from 'node:http'

const NEWLINE = 10
const headers = { 'content-type': 'application/json', 'x-elastic-product': 'Elasticsearch' }
const _shards = { total: 1, successful: 1, failed: 0 }
const written = {
  _index: 'articles',
  _id: 'Xq3PZpQBr0aT9u1cK7dE',
  _version: 1,
  result: 'created',
  _shards,
  _seq_no: 1,
  _primary_term: 1,
  status: 201,
}
const item = JSON.stringify({ index: written })
const hit = {
  _index: 'articles',
  _id: '1',
  _score: 7.0318284,
  _source: { title: 'elephant', body: 'five-toed pachyderm', topic: 'noun' },
}
const found = JSON.stringify({
  took: 1,
  timed_out: false,
  _shards,
  hits: { total: { value: 1, relation: 'eq' }, max_score: hit._score, hits: [hit] },
})

const server = createServer((request, response) => {
  let lines = 0
  request.on('data', (chunk) => {
    for (let at = chunk.indexOf(NEWLINE); at !== -1; at = chunk.indexOf(NEWLINE, at + 1)) lines++
  })
  request.on('end', () => {
    const body = lines === 0 ? found : `{"errors":false,"took":1,"items":[${`${item},`.repeat(lines / 2 - 1)}${item}]}`
    response.writeHead(200, { ...headers, 'content-length': body.length }).end(body)
  })
})
server.listen(0, '127.0.0.1', () => process.send(`http://127.0.0.1:${server.address().port}`))
process.on('disconnect', () => process.exit())
