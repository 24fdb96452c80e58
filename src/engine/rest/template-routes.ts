import { EngineError, illegalArgument } from '../errors.js'
import type { Catalogue } from '../indices/catalogue.js'
import { readSettings } from '../indices/settings.js'
import { checkTemplate, usersOf } from '../indices/template-checks.js'
import {
  parseTemplate,
  type Template,
  type TemplateKind,
  type Templates,
  withComponents,
} from '../indices/templates.js'
import { isObject, type JsonObject } from '../json/value.js'
import { matchesGlob } from '../mapping/glob.js'
import { EVERY_STATE } from './index-parameters.js'
import type { Parameters } from './parameters.js'
import { Reply, type RestRequest, type Route } from './route.js'
import { TIMEOUT_PARAMETERS } from './write-parameters.js'

const PATHS: Record<TemplateKind, string> = {
  legacy: '/_template',
  index: '/_index_template',
  component: '/_component_template',
}

export const templateRoutes: readonly Route[] = (Object.keys(PATHS) as TemplateKind[]).flatMap((kind): Route[] => [
  {
    paths: [`PUT,POST ${PATHS[kind]}/{name}`],
    parameters: [...TIMEOUT_PARAMETERS, 'create', 'cause', ...(kind === 'legacy' ? ['order'] : [])],
    body: 'required',
    handle: (request, catalogue) => putTemplate(kind, request, catalogue),
  },
  {
    paths: [`GET ${PATHS[kind]}`, `GET,HEAD ${PATHS[kind]}/{name}`],
    parameters: [...TIMEOUT_PARAMETERS, 'flat_settings', 'local', 'include_defaults'],
    handle: ({ parameters }, catalogue) => getTemplates(kind, parameters, catalogue),
  },
  {
    paths: [`DELETE ${PATHS[kind]}/{name}`],
    parameters: TIMEOUT_PARAMETERS,
    handle: ({ parameters }, catalogue) => deleteTemplates(kind, parameters, catalogue),
  },
])

async function putTemplate(kind: TemplateKind, request: RestRequest, catalogue: Catalogue): Promise<JsonObject> {
  const { parameters } = request
  const name = parameters.part('name')
  const body = request.json() ?? {}
  const template = parseTemplate(kind, isObject(body) ? { order: parameters.integer('order'), ...body } : body)
  await catalogue.changeState((state) => {
    if (parameters.boolean('create') && state.templates[kind].has(name))
      throw illegalArgument(`${kind} template [${name}] already exists`)
    const templates = { ...state.templates, [kind]: new Map(state.templates[kind]).set(name, template) }
    checkTemplate(templates, kind, name, state.templates[kind].get(name))
    if (kind === 'index') checkAliasNames(template, templates, catalogue)
    return { templates }
  })
  return { acknowledged: true }
}

function checkAliasNames(template: Template, templates: Templates, catalogue: Catalogue): void {
  const parts = withComponents(templates, template)
  const indices = new Set(catalogue.resolve([], EVERY_STATE).map(({ name }) => name))
  const taken = parts.flatMap(({ content }) => Object.keys(content?.aliases ?? {})).find((alias) => indices.has(alias))
  if (taken !== undefined)
    throw illegalArgument(`The template cannot have the alias [${taken}]: an index has that name`)
}

async function deleteTemplates(kind: TemplateKind, parameters: Parameters, catalogue: Catalogue): Promise<JsonObject> {
  const patterns = parameters.list('name') ?? []
  await catalogue.changeState(({ templates }) => {
    const kept = new Map(templates[kind])
    for (const pattern of patterns) {
      const names = [...templates[kind].keys()].filter((name) => matchesGlob(pattern, name))
      if (names.length === 0 && pattern !== '*')
        throw templateMissing(kind, pattern, 'index_template_missing_exception')
      const users = kind === 'component' ? names.flatMap((name) => usersOf(templates, name)) : []
      if (users.length > 0)
        throw illegalArgument(
          `component templates [${names}] cannot be removed as they are still in use by index templates [${users}]`,
        )
      for (const name of names) kept.delete(name)
    }
    return { templates: { ...templates, [kind]: kept } }
  })
  return { acknowledged: true }
}

function getTemplates(kind: TemplateKind, parameters: Parameters, catalogue: Catalogue): Reply {
  const patterns = parameters.list('name')
  const flat = parameters.boolean('flat_settings') ?? false
  const found = [...catalogue.state.templates[kind]].filter(
    ([name]) => patterns?.some((pattern) => matchesGlob(pattern, name)) ?? true,
  )
  const status = patterns && found.length === 0 ? 404 : 200
  if (kind === 'legacy')
    return new Reply(
      status,
      Object.fromEntries(found.map(([name, template]) => [name, describeLegacy(template, flat)])),
    )
  if (status === 404 && !parameters.part('name').includes('*'))
    throw templateMissing(kind, parameters.part('name'), 'resource_not_found_exception')
  return new Reply(status, {
    [`${kind}_templates`]: found.map(([name, template]) => ({
      name,
      [`${kind}_template`]: describeComposable(template, flat),
    })),
  })
}

export function describeLegacy(template: Template, flat: boolean): JsonObject {
  const { settings = {}, mappings = {}, aliases = {} } = describeContent(template, flat) ?? {}
  return {
    order: template.rank,
    version: template.version,
    index_patterns: template.patterns,
    settings,
    mappings,
    aliases,
  }
}

function describeComposable(template: Template, flat: boolean): JsonObject {
  return {
    index_patterns: template.patterns,
    template: describeContent(template, flat),
    composed_of: template.components,
    priority: template.rank,
    version: template.version,
    _meta: template.meta,
    allow_auto_create: template.allowAutoCreate,
    ignore_missing_component_templates: template.optionalComponents,
    deprecated: template.deprecated,
  }
}

function describeContent({ content }: Template, flat: boolean): Template['content'] {
  return flat && content?.settings
    ? { ...content, settings: Object.fromEntries(readSettings(content.settings)) }
    : content
}

function templateMissing(kind: TemplateKind, name: string, type: string): EngineError {
  const reason = `${kind === 'component' ? 'component' : 'index'} template matching [${name}] not found`
  return new EngineError(kind === 'component' ? 'resource_not_found_exception' : type, reason, { status: 404 })
}
