import { illegalArgument } from '../../../errors.js'
import { Options } from '../../../json/options.js'
import type { Leaf } from '../../../segment/snapshot.js'
import { requireColumn } from '../../require-column.js'
import type { ScoreFunctionParser } from './score-function.js'

/**
 * Evenly spread scores from 0 up to 1. With a seed, a document's score depends only on that and on its value in `field`,
 * by default its sequence number. They are not the numbers that Elasticsearch draws.
 */
export const parseRandomScore: ScoreFunctionParser = (body) => {
  const options = new Options(body, '[random_score]')
  const seed = options.string('seed')
  const name = options.string('field') ?? '_seq_no'
  options.finish()

  return (context) => {
    if (seed === undefined) return () => Math.random
    const field = name === '_seq_no' || name === '_id' ? undefined : context.field(name)
    if (field) requireColumn(field)
    else if (!name.startsWith('_'))
      throw illegalArgument(
        `field [${name}] is not mapped on [${context.target.name}] and cannot be used as a source of random numbers.`,
      )

    const seedValue = ({ segment }: Leaf, doc: number): string | number => {
      if (name === '_id') return segment.ids.text(doc)
      if (!field) return segment.isNested(doc) ? doc : segment.document(doc).seqNo
      const numbers = segment.numeric(field.name)
      if (numbers) return numbers.start(doc) < numbers.end(doc) ? numbers.values[numbers.start(doc)] : ''
      return segment.inverted(field.name)?.termsOf(doc)[0] ?? ''
    }
    return (leaf) => (doc) => hashToFraction(`${seed}/${context.target.name}/${seedValue(leaf, doc)}`)
  }
}

function hashToFraction(text: string): number {
  let hash = 0x811c9dc5
  for (let place = 0; place < text.length; place++) hash = Math.imul(hash ^ text.charCodeAt(place), 0x01000193)
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35)
  return ((hash ^ (hash >>> 16)) >>> 8) / 2 ** 24
}
