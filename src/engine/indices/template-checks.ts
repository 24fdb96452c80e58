import { EngineError, illegalArgument } from '../errors.js'
import { matchesGlob } from '../mapping/glob.js'
import { combineBlueprints } from './blueprint.js'
import { IndexDefinition } from './definition.js'
import { IndexSettings } from './settings.js'

import { type Template, type TemplateKind, type Templates, toBlueprint, withComponents } from './templates.js'

/** Throws unless every template that this one is part of would make a sound index, and none would tie with another. */
export function checkTemplate(templates: Templates, kind: TemplateKind, name: string, previous?: Template): void {
  const template = templates[kind].get(name) as Template
  if (/^_|[ ,#*]/.test(name) || name !== name.toLowerCase())
    throw invalidTemplate(name, 'a name is in lower case, has no space, comma, # or *, and does not start with _')
  const badPattern = template.patterns?.find((pattern) => /^_|[ ",#:/<>?\\|]/.test(pattern))
  if (badPattern !== undefined) throw invalidTemplate(name, `no index name can fit the pattern [${badPattern}]`)
  const missing = template.components?.filter(
    (part) => !templates.component.has(part) && !template.optionalComponents?.includes(part),
  )
  if (missing?.length)
    throw invalidTemplate(name, `it specifies component templates [${missing.join(', ')}] that do not exist`)
  if (kind === 'index') checkNoTie(templates, name, template)
  if (kind === 'legacy' && String(previous?.patterns) !== String(template.patterns))
    checkNotHidden(templates, name, template)

  const users =
    kind === 'component' ? usersOf(templates, name).map((user) => templates.index.get(user) as Template) : []
  for (const whole of [template, ...users]) {
    const { settings, mappings } = combineBlueprints(
      withComponents(templates, whole).map((part) => toBlueprint(part, name)),
    )
    IndexDefinition.create(name, IndexSettings.create(name, '_na_', settings), mappings)
  }
}

/** The index templates that need a component. */
export function usersOf(templates: Templates, component: string): string[] {
  const needs = ({ components, optionalComponents }: Template): boolean =>
    components?.includes(component) === true && !optionalComponents?.includes(component)
  return [...templates.index].filter(([, template]) => needs(template)).map(([name]) => name)
}

function checkNoTie(templates: Templates, name: string, { rank = 0, patterns = [] }: Template): void {
  for (const [otherName, other] of templates.index) {
    if (otherName === name || (other.rank ?? 0) !== rank || !overlaps(patterns, other)) continue
    throw illegalArgument(
      `index template [${name}] has index patterns [${patterns.join(', ')}] matching patterns from existing templates [${otherName}] that have the same priority [${rank}], multiple index templates may not match during index creation, please use a different priority`,
    )
  }
}

/** An index template would hide a new legacy one, so Elasticsearch refuses that, unless it is for every index. */
function checkNotHidden(templates: Templates, name: string, { patterns = [] }: Template): void {
  if (patterns.includes('*')) return
  for (const [otherName, other] of templates.index) {
    if (otherName === name || !overlaps(patterns, other)) continue
    throw illegalArgument(
      `legacy template [${name}] has index patterns [${patterns.join(', ')}] matching patterns from existing composable templates [${otherName}], use composable templates (/_index_template) instead`,
    )
  }
}

function overlaps(patterns: readonly string[], other: Template): boolean {
  return patterns.some((pattern) => other.patterns?.some((otherPattern) => canBothFit(pattern, otherPattern)))
}

/** Where both have a `*`, it can take whatever lies in the other's middle, so only their ends have to agree. */
function canBothFit(left: string, right: string): boolean {
  if (!left.includes('*') || !right.includes('*')) return matchesGlob(left, right) || matchesGlob(right, left)
  const [leftHead, rightHead] = [left, right].map((pattern) => pattern.slice(0, pattern.indexOf('*')))
  const [leftTail, rightTail] = [left, right].map((pattern) => pattern.slice(pattern.lastIndexOf('*') + 1))
  return (
    (leftHead.startsWith(rightHead) || rightHead.startsWith(leftHead)) &&
    (leftTail.endsWith(rightTail) || rightTail.endsWith(leftTail))
  )
}

function invalidTemplate(name: string, problem: string): EngineError {
  return new EngineError('invalid_index_template_exception', `index_template [${name}] invalid, cause [${problem}]`)
}
