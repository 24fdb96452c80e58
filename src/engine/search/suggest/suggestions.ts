import { EngineError, illegalArgument, unsupported } from '../../errors.js'
import { Options } from '../../json/options.js'
import type { Json, JsonObject } from '../../json/value.js'
import type { SearchContext } from '../context.js'
import type { FetchOptions } from '../fetch/options.js'
import { parseCompletionSuggester } from './completion.js'
import type { Suggester, SuggesterParser } from './suggester.js'
import { parseTermSuggester } from './term.js'

export const SUGGESTERS: ReadonlyMap<string, SuggesterParser> = new Map([
  ['completion', parseCompletionSuggester],
  ['term', parseTermSuggester],
])

/** Gives a reply's `suggest`. */
export type Suggestions = (
  contexts: readonly SearchContext[],
  fetch: FetchOptions,
  typedKeys: boolean,
) => JsonObject | undefined

export function parseSuggestions(json: Json): Suggestions {
  const options = new Options(json, '[suggest]')
  const sharedText = typeof (json as JsonObject).text === 'object' ? undefined : options.string('text')
  const named = options
    .remainingKeys()
    .map((name) => ({ name, ...parseSuggestion(name, options.value(name), sharedText) }))
  return (contexts, fetch, typedKeys) => {
    if (named.length === 0 || contexts.length === 0) return undefined
    return Object.fromEntries(
      named.map(({ name, type, suggest }) => [typedKeys ? `${type}#${name}` : name, suggest(contexts, fetch)]),
    )
  }
}

function parseSuggestion(
  name: string,
  json: Json | undefined,
  sharedText: string | undefined,
): { type: string; suggest: Suggester } {
  const options = new Options(json, `suggestion [${name}]`)
  const prompt = {
    text: options.string('text') ?? sharedText,
    prefix: options.string('prefix'),
    regex: options.string('regex'),
  }
  const [type] = options.remainingKeys()
  if (type === undefined) throw new EngineError('parse_exception', `${options.owner} names no suggester`)
  if (type === 'phrase') throw unsupported('The [phrase] suggester')
  const parse = SUGGESTERS.get(type)
  if (!parse)
    throw new EngineError(
      'named_object_not_found_exception',
      `unknown suggester [${type}]: use one of [${[...SUGGESTERS.keys()].join(', ')}]`,
    )
  const body = new Options(
    options.value(type),
    `suggester [${type}]`,
    type === 'term' ? 'parsing_exception' : 'x_content_parse_exception',
  )
  const suggest = parse(body, prompt)
  body.finish()
  options.finish()
  if (Object.values(prompt).every((text) => text === undefined))
    throw illegalArgument('The required text option is missing')
  return { type, suggest }
}
