import { EngineError, illegalArgument, validationFailed } from '../errors.js'
import { Options } from '../json/options.js'
import type { Json, JsonObject } from '../json/value.js'
import { matchesGlob } from '../mapping/glob.js'
import { readAliases } from './aliases.js'
import { type Blueprint, combineBlueprints } from './blueprint.js'
import { IndexDefinition } from './definition.js'
import { IndexSettings, nestSettings, readSettings, type SettingValue } from './settings.js'

export type TemplateKind = 'legacy' | 'index' | 'component'

/** A template of any kind, as it is stored. */
export type Template = {
  /** Absent for a component. */
  readonly patterns?: readonly string[]
  /** A legacy template's `order`, or an index template's `priority`. */
  readonly rank?: number
  readonly version?: number
  readonly meta?: JsonObject
  readonly components?: readonly string[]
  readonly optionalComponents?: readonly string[]
  readonly allowAutoCreate?: boolean
  readonly deprecated?: boolean
  readonly content?: { readonly settings?: JsonObject; readonly mappings?: JsonObject; readonly aliases?: JsonObject }
}

export type Templates = Readonly<Record<TemplateKind, ReadonlyMap<string, Template>>>

export function parseTemplate(kind: TemplateKind, json: Json): Template {
  const options = new Options(json, 'A template', kind === 'legacy' ? 'parse_exception' : 'x_content_parse_exception')
  const version = options.value('version') === null ? undefined : options.integer('version')
  const template = kind === 'legacy' ? readLegacy(options) : readComposable(options, kind)
  options.finish()
  return { ...template, version }
}

function readLegacy(options: Options): Template {
  const template = {
    patterns: options.strings('index_patterns'),
    rank: options.integer('order') ?? 0,
    content: readContent(options),
  }
  if (!template.patterns?.length) throw validationFailed('index patterns are missing')
  return template
}

function readComposable(options: Options, kind: TemplateKind): Template {
  const json = options.object('template')
  const inner = json && new Options(json, '[template]', 'x_content_parse_exception')
  inner?.refuse('lifecycle', 'data_stream_options')
  const common = {
    content: inner && readContent(inner),
    meta: options.object('_meta'),
    deprecated: options.boolean('deprecated'),
  }
  inner?.finish()
  if (kind === 'component' && !inner) throw illegalArgument('Required [template]')
  if (kind === 'component') return common
  options.refuse('data_stream')
  const template = {
    ...common,
    patterns: options.strings('index_patterns'),
    rank: options.integer('priority'),
    components: options.strings('composed_of') ?? [],
    optionalComponents: options.strings('ignore_missing_component_templates'),
    allowAutoCreate: options.boolean('allow_auto_create'),
  }
  if (!template.patterns?.length) throw illegalArgument('Required [index_patterns]')
  if ((template.rank ?? 0) < 0) throw validationFailed('index template priority must be >= 0')
  return template
}

/** Settings and aliases are put into the one spelling in which they are shown. */
function readContent(options: Options): Template['content'] {
  const settings = options.object('settings')
  const aliases = options.object('aliases')
  const given =
    settings && [...readSettings(settings)].filter((entry): entry is [string, SettingValue] => entry[1] !== null)
  return {
    settings: given && nestSettings(given),
    mappings: options.object('mappings'),
    aliases: aliases && Object.fromEntries(readAliases(aliases)),
  }
}

/** The index template of highest priority that fits the name. */
export function findIndexTemplate(templates: Templates, name: string): Template | undefined {
  return matching(templates.index, name).at(-1)
}

/** What the templates give a new index, weakest first. An index template hides the legacy ones. */
export function blueprintsFor(templates: Templates, name: string): Blueprint[] {
  const chosen = findIndexTemplate(templates, name)
  const applied = chosen ? withComponents(templates, chosen) : matching(templates.legacy, name)
  return applied.map((template) => toBlueprint(template, name))
}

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
    const overlaps = patterns.some((pattern) =>
      other.patterns?.some((otherPattern) => canBothFit(pattern, otherPattern)),
    )
    if (otherName === name || (other.rank ?? 0) !== rank || !overlaps) continue
    throw illegalArgument(
      `index template [${name}] has index patterns [${patterns.join(', ')}] matching patterns from existing templates [${otherName}] that have the same priority [${rank}], multiple index templates may not match during index creation, please use a different priority`,
    )
  }
}

/** An index template would hide a new legacy one, so Elasticsearch refuses that, unless it is for every index. */
function checkNotHidden(templates: Templates, name: string, { patterns = [] }: Template): void {
  if (patterns.includes('*')) return
  for (const [otherName, other] of templates.index) {
    if (
      otherName === name ||
      !patterns.some((pattern) => other.patterns?.some((otherPattern) => canBothFit(pattern, otherPattern)))
    )
      continue
    throw illegalArgument(
      `legacy template [${name}] has index patterns [${patterns.join(', ')}] matching patterns from existing composable templates [${otherName}], use composable templates (/_index_template) instead`,
    )
  }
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

function matching(templates: ReadonlyMap<string, Template>, name: string): Template[] {
  const fitting = [...templates.values()].filter(({ patterns }) =>
    patterns?.some((pattern) => matchesGlob(pattern, name)),
  )
  return fitting.sort((left, right) => (left.rank ?? 0) - (right.rank ?? 0))
}

function withComponents(templates: Templates, template: Template): Template[] {
  return [...(template.components ?? []).flatMap((name) => templates.component.get(name) ?? []), template]
}

function toBlueprint({ content = {} }: Template, index: string): Blueprint {
  const aliases = [...readAliases(content.aliases)].map(
    ([name, alias]) => [name.replaceAll('{index}', index), alias] as const,
  )
  return { settings: readSettings(content.settings ?? {}), mappings: content.mappings, aliases: new Map(aliases) }
}

function invalidTemplate(name: string, problem: string): EngineError {
  return new EngineError('invalid_index_template_exception', `index_template [${name}] invalid, cause [${problem}]`)
}
