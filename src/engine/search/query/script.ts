import { Options } from '../../json/options.js'
import { readScript } from '../../script/script.js'
import { searchedDocs } from '../nested/blocks.js'
import { ConstantScorer, NO_MORE_DOCS } from '../scorer/scorer.js'
import { bindScript } from '../scripting.js'
import { plainWeight } from '../weight/weight.js'
import { finishQuery, type QueryParser } from './query.js'

export const parseScriptQuery: QueryParser = (body) => {
  const options = new Options(body, '[script] query')
  const script = readScript(options)
  return finishQuery(options, (context, boost) => {
    const filter = bindScript(context, script, 'filter')
    return plainWeight((leaf) => {
      const isSearched = searchedDocs(context, leaf)
      const inSegment = filter.inSegment(leaf.segment)
      return new ScriptScorer(leaf.segment.docCount, (doc) => isSearched(doc) && inSegment.test(doc), boost)
    })
  })
}

class ScriptScorer extends ConstantScorer {
  /** This puts it last in a conjunction, so that a script may rely on the other clauses, such as an `exists`. */
  readonly maxCount = NO_MORE_DOCS

  constructor(
    private readonly docCount: number,
    private readonly matches: (doc: number) => boolean,
    score: number,
  ) {
    super(score)
  }

  probe(target: number): number {
    if (target >= this.docCount) return NO_MORE_DOCS
    return this.matches(target) ? target : target + 1
  }
}
