import { compareUtf8 } from '../../bytes/utf8.js'
import { illegalArgument } from '../../errors.js'
import { describeJson, type Options } from '../../json/options.js'
import { isScalar } from '../../json/value.js'
import type { DocumentScript } from '../../script/document-script.js'
import { readScript } from '../../script/script.js'
import { bindScript } from '../scripting.js'
import { computedKey } from './computed-key.js'
import type { SortClause, SortKey } from './sort-key.js'

/** Not being an integer, it settles nothing, so the values themselves are always compared. */
const NO_RANK = 0.5

export function parseScriptSort(descending: boolean, options: Options): SortClause {
  options.refuse('nested')
  const script = readScript(options)
  const type = options.choice('type', ['number', 'string']) ?? options.missing('type')
  // A script gives one value, so there are never several to choose among.
  const mode = options.choice('mode', ['min', 'max', 'sum', 'avg', 'median'])
  return {
    bind(context) {
      if (type === 'string' && mode && mode !== 'min' && mode !== 'max')
        throw context.error(`script sort of type [string] doesn't support mode [${mode}]`)
      const bound = bindScript(context, script, `${type}_sort`)
      return { ...(type === 'number' ? numberKey : stringKey)(bound, descending), needsScores: bound.needsScores }
    },
  }
}

function numberKey(script: DocumentScript, descending: boolean): SortKey {
  return computedKey('double', descending, ({ segment }) => {
    const inSegment = script.inSegment(segment)
    // A document's value is asked for after its rank, and a script that draws random numbers must not differ.
    let lastDoc = -1
    let value = 0
    return (doc, score) => {
      if (doc !== lastDoc) value = inSegment.number(doc, score)
      lastDoc = doc
      return value
    }
  })
}

function stringKey(script: DocumentScript, descending: boolean): SortKey {
  return {
    type: 'string',
    descending,
    compare: (left, right) => (descending ? -1 : 1) * compareUtf8(left as string, right as string),
    reader({ segment }) {
      const inSegment = script.inSegment(segment)
      const value = (doc: number, score: number): string => {
        const [text] = inSegment.texts(doc, score)
        if (text === undefined) throw illegalArgument('A script that sorts by string must not return null')
        return text
      }
      return { value, rank: () => NO_RANK, rankOf: () => NO_RANK }
    },
    fromJson(json) {
      if (!isScalar(json)) throw illegalArgument(`Failed to parse ${describeJson(json)} as a string to sort by`)
      return String(json)
    },
    toJson: (value) => value,
  }
}
