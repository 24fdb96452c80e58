import { forgivingQuery, loneKeywords, textFieldsOf } from '../client/text-search.js'
import { counted } from '../protocol/counts.js'
import { UsageError } from '../protocol/errors.js'
import { exactJson } from '../protocol/json.js'
import { printable } from '../protocol/printable.js'
import { type Command, wholeNumber } from './command.js'
import { describeExisting } from './existing-index.js'
import { formatHit, MARKS } from './hit-format.js'
import { dim, print, warn } from './terminal.js'

export const searchCommand: Command = {
  operands: 'INDEX TEXT…',
  summary: 'Search an index, forgiving typos',
  details: 'Exact titles rank first, then exact words, then near misses.',
  flags: {
    size: { value: 'N', help: 'How many hits to show (default: 10)' },
    json: { help: "Print the server's response" },
  },
  example: 'limber search products wireles mouse --size 3',

  async run({ operands: [index, ...words], flags, signal, connect }) {
    const text = words.join(' ').trim()
    if (!index || !text)
      throw new UsageError('search needs an index and some text: limber search products wireless mouse')
    const size = wholeNumber('size', flags.size ?? '10', 10_000)
    const client = await connect()
    const fields = textFieldsOf((await describeExisting(client, index, signal)).map(({ mappings }) => mappings))
    const searched = [...fields.text, ...loneKeywords(fields)]
    if (searched.length === 0) throw new Error(`"${index}" has no text or keyword field to search.`)

    const asJson = flags.json !== undefined
    const highlight = {
      fields: Object.fromEntries(
        searched.map((path) => [path, { number_of_fragments: path === fields.title ? 0 : 2 }]),
      ),
      fragment_size: 160,
      ...(asJson ? {} : { pre_tags: [MARKS.open], post_tags: [MARKS.close] }),
    }
    const { query, unsearched } = forgivingQuery(fields, text)
    if (unsearched > 0)
      warn(`${counted(unsearched, 'field')} did not fit in the query. Use fewer words to search more.`)
    const response = await client.index(index).search({ query, size, highlight }, { signal })
    if (asJson) {
      print(printable(exactJson.stringify(response)))
      return 0
    }
    const { total, hits } = response.hits
    for (const [place, hit] of hits.entries()) print(`${formatHit(hit, place + 1, fields.title)}\n`)
    const found = `${total.relation === 'gte' ? 'more than ' : ''}${counted(total.value, 'hit')}`
    print(
      total.value === 0
        ? printable(`No hits for "${text}".`)
        : dim(`${hits.length} of ${found}, in ${response.took} ms`),
    )
    return 0
  },
}
