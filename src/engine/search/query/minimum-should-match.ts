import { EngineError } from '../../errors.js'
import type { Options } from '../../json/options.js'

export function readMinimumShouldMatch(options: Options): string | undefined {
  return options.nullableScalar('minimum_should_match')?.toString()
}

/** How many of so many optional clauses must match, by a rule such as `2`, `-25%` or `2<-1 5<50%`. */
export function requiredMatches(rule: string, clauseCount: number): number {
  if (!rule.includes('<')) return applySimpleRule(rule.trim(), clauseCount)
  let required = clauseCount
  for (const condition of rule.trim().replace(/ ?< ?/g, '<').split(' ')) {
    const [threshold, consequence = ''] = condition.split('<')
    if (clauseCount <= parseInteger(threshold)) break
    required = applySimpleRule(consequence, clauseCount)
  }
  return required
}

function applySimpleRule(rule: string, clauseCount: number): number {
  // Elasticsearch works out a percentage in floats, which decides how some of them round.
  const amount = rule.endsWith('%')
    ? Math.fround(clauseCount * parseInteger(rule.slice(0, -1)) * Math.fround(0.01))
    : parseInteger(rule)
  return Math.max(0, amount < 0 ? clauseCount + Math.trunc(amount) : Math.trunc(amount))
}

function parseInteger(text: string): number {
  if (/^[+-]?\d+$/.test(text)) return Number(text)
  throw new EngineError(
    'number_format_exception',
    `[minimum_should_match] expected a whole number, and found "${text}"`,
  )
}
