import { illegalArgument, validationFailed } from '../errors.js'
import { Options } from '../json/options.js'
import type { Json, JsonObject } from '../json/value.js'
import { matchesGlob } from '../mapping/glob.js'
import { readAliases } from './aliases.js'
import type { Blueprint } from './blueprint.js'
import { nestSettings, readSettings, type SettingValue } from './settings.js'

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

function matching(templates: ReadonlyMap<string, Template>, name: string): Template[] {
  const fitting = [...templates.values()].filter(({ patterns }) =>
    patterns?.some((pattern) => matchesGlob(pattern, name)),
  )
  return fitting.sort((left, right) => (left.rank ?? 0) - (right.rank ?? 0))
}

export function withComponents(templates: Templates, template: Template): Template[] {
  return [...(template.components ?? []).flatMap((name) => templates.component.get(name) ?? []), template]
}

export function toBlueprint({ content = {} }: Template, index: string): Blueprint {
  const aliases = [...readAliases(content.aliases)].map(
    ([name, alias]) => [name.replaceAll('{index}', index), alias] as const,
  )
  return { settings: readSettings(content.settings ?? {}), mappings: content.mappings, aliases: new Map(aliases) }
}
