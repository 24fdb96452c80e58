import { printDefinition } from '../client/mapping/print-definition.js'
import { UsageError } from '../protocol/errors.js'
import type { Command } from './command.js'
import { describeExisting } from './existing-index.js'
import { print } from './terminal.js'

const SAMPLE_SIZE = 1000

export const typesCommand: Command = {
  operands: 'INDEX',
  summary: 'Print the defineIndex call for an index that exists',
  details: 'Which fields are lists or optional is judged from up to 1,000 documents, so read the result over.',
  flags: {},
  example: 'limber types products > src/products.ts',

  async run({ operands, signal, connect }) {
    if (operands.length !== 1) throw new UsageError('types needs one index: limber types products')
    const [index] = operands
    const client = await connect()
    const [description, ...others] = await describeExisting(client, index, signal)
    if (others.length > 0) throw new UsageError(`"${index}" stands for ${others.length + 1} indices. Name one of them.`)
    const { hits } = await client.index(index).search({ size: SAMPLE_SIZE, _source: '*' }, { signal })
    const sample = hits.hits.map((hit) => hit._source)
    print(printDefinition(index, description, sample).trimEnd())
    return 0
  },
}
