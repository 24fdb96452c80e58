import { type Draw, queryText, type Scenario } from './scenario.js'
import type { World } from './world.js'

// Indices, aliases and templates, made, changed and removed in any order.

const named = (world: World, ...suffixes: string[]) => `${world.index}-c-${world.random.pick(suffixes)}`
const index = (world: World) => named(world, 'log1', 'log1', 'log2', 'shop')
const alias = (world: World) => named(world, 'all', 'live')
const indexOrAlias = (world: World) => (world.random.chance(0.3) ? alias(world) : index(world))
const expression = (world: World) =>
  world.random.list(world.random.between(1, 2), () => named(world, 'log1', 'log2', 'shop', 'all', 'log*', '*')).join()

const resolution = (world: World) =>
  queryText(
    world.some({
      ignore_unavailable: [true],
      allow_no_indices: [false],
      expand_wildcards: ['all', 'open,hidden', 'closed'],
    }),
  )
const aliasOptions = (world: World) => world.some({ filter: [{ term: { kind: 'a' } }], is_write_index: [true, false] })
const settings = (world: World) =>
  world.some(
    { hidden: [true, false], max_result_window: [5, 50], refresh_interval: ['5s'], 'blocks.write': [true, false] },
    0.15,
  )

const definition = (world: World) =>
  world.some(
    {
      settings: () => settings(world),
      mappings: () => ({
        properties: world.some({ kind: [{ type: 'keyword' }], size: [{ type: 'short' }, { type: 'float' }] }, 0.6),
      }),
      aliases: () => ({ [alias(world)]: aliasOptions(world) }),
    },
    0.6,
  )

function aliasAction(world: World) {
  const target = { index: named(world, 'log1', 'log2', 'shop', 'log*'), alias: alias(world) }
  return world.random.chance(0.7)
    ? { add: { ...target, ...aliasOptions(world) } }
    : { remove: { ...target, ...world.some({ must_exist: [true, false] }) } }
}

function template(world: World) {
  const { random } = world
  const name = named(world, 'first', 'second')
  const patterns = { index_patterns: [named(world, 'log*', '*')] }
  const composed = world.some({ composed_of: [[named(world, 'part')]], priority: [1, 2] }, 0.6)
  return random.pick([
    { path: `/_template/${name}`, body: { ...patterns, order: name.length, ...definition(world) } },
    { path: `/_index_template/${name}`, body: { ...patterns, ...composed, template: definition(world) } },
    { path: `/_component_template/${named(world, 'part')}`, body: { template: definition(world) } },
  ])
}

const create: Draw = (world) => ({ method: 'PUT', path: `/${index(world)}`, body: definition(world) })

/** What the server makes up, such as a uuid, is left out. */
const SETTINGS_SHOWN = ['hidden', 'max_result_window', 'refresh_interval', 'blocks'].map(
  (name) => `*.settings.index.${name}`,
)

const UNDATED = '?filter_path=-**.created_date*,-**.modified_date*'
const TEMPLATE_KINDS = ['_template', '_index_template', '_component_template']

const STEPS: Draw[] = [
  (world) => ({ method: 'PUT', ...template(world) }),
  create,
  create,
  (world) => ({ method: 'PUT', ...template(world) }),
  (world) => ({ method: 'DELETE', path: `/${indexOrAlias(world)}` }),
  (world) => ({ method: 'POST', path: '/_aliases', body: { actions: world.random.list(2, () => aliasAction(world)) } }),
  (world) => ({ method: 'PUT', path: `/${index(world)}/_alias/${alias(world)}`, body: aliasOptions(world) }),
  (world) => ({ method: 'DELETE', path: `/${index(world)}/_alias/${alias(world)}` }),
  (world) => ({ method: 'PUT', path: `/${indexOrAlias(world)}/_settings`, body: { index: settings(world) } }),
  (world) => ({ method: 'POST', path: `/${index(world)}/${world.random.pick(['_close', '_open'])}` }),
  (world) => ({
    method: 'PUT',
    path: `/${indexOrAlias(world)}/_doc/1${queryText({ refresh: true, ...world.some({ require_alias: [true] }) })}`,
    body: { kind: world.random.pick(['a', 'b']), size: 2 },
  }),
  (world) => ({ method: 'GET', path: `/${expression(world)}/_count${resolution(world)}` }),
  (world) => ({
    method: 'GET',
    path: `/${world.random.pick(TEMPLATE_KINDS)}/${named(world, 'first', 'part', '*')}${UNDATED}`,
  }),
  (world) => ({ method: 'DELETE', path: `/${world.random.pick(TEMPLATE_KINDS)}/${named(world, 'first', 'part')}` }),
  (world) => ({ method: 'GET', path: `/${expression(world)}/_stats/docs?filter_path=**.primaries.docs.count` }),
  (world) => ({
    method: 'GET',
    path: `/_cat/indices/${expression(world)}?format=json&h=index,status,docs.count&s=index`,
  }),
  (world) => ({ method: 'HEAD', path: `/${expression(world)}` }),
  (world) => ({
    method: 'GET',
    path: `/${expression(world)}/${world.random.pick(['_alias', '_mapping'])}${resolution(world)}`,
  }),
  (world) => ({ method: 'GET', path: `/_alias/${named(world, 'all', 'live', '*')}` }),
  (world) => ({ method: 'GET', path: `/${expression(world)}?filter_path=*.aliases,*.mappings,${SETTINGS_SHOWN}` }),
  (world) => ({ method: 'GET', path: `/_cat/aliases/${named(world, '*')}?format=json&s=alias,index` }),
]

export function catalogue(world: World): Scenario {
  return {
    setUp: ['log1', 'shop'].map((name) => ({
      method: 'PUT',
      path: `/${named(world, name)}`,
      body: { aliases: { [alias(world)]: world.some({ filter: [{ term: { kind: 'a' } }] }) } },
    })),
    draw: () => ({ ...world.random.pick(STEPS)(world), writes: true }),
    tearDown: TEMPLATE_KINDS.map((kind) => ({ method: 'DELETE', path: `/${kind}/${world.index}-c-*` })),
  }
}
