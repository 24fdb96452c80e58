import { parseOwnJson } from '../json/parse.js'
import { stringifyJson } from '../json/stringify.js'
import type { JsonObject } from '../json/value.js'
import type { Alias, Aliases } from './aliases.js'
import { randomUuid } from './identifiers.js'
import type { SettingValue } from './settings.js'
import type { Template, Templates } from './templates.js'

/** What belongs to no one index. It is stored whole, so a change that touches several indices is atomic. */
export interface EngineState {
  /** Stands for the cluster's. */
  readonly uuid: string
  readonly createdAt: number
  /** Rises with each change. */
  readonly version: number
  /** By the index's uuid. Entries for an index that does not exist mean nothing, and go when aliases next change. */
  readonly aliases: ReadonlyMap<string, Aliases>
  readonly templates: Templates
  /** The cluster settings that outlast a restart. */
  readonly settings: ReadonlyMap<string, SettingValue>
  /** The uuids of indices that an alias action has removed. Any that a crash left behind are destroyed on opening. */
  readonly removed: readonly string[]
}

type Entries<Value> = [string, Value][]

/** This is stored, so every later release must go on reading it. */
type StoredState = Pick<EngineState, 'uuid' | 'createdAt' | 'version' | 'removed'> & {
  aliases: Entries<Entries<Alias>>
  templates: Record<keyof Templates, Entries<Template>>
  settings: Entries<SettingValue>
}

export function newEngineState(): EngineState {
  const templates = { legacy: new Map(), index: new Map(), component: new Map() }
  return {
    uuid: randomUuid(),
    createdAt: Date.now(),
    version: 1,
    aliases: new Map(),
    templates,
    settings: new Map(),
    removed: [],
  }
}

export function encodeEngineState(state: EngineState): string {
  const { legacy, index, component } = state.templates
  const stored: StoredState = {
    ...state,
    aliases: [...state.aliases].map(([uuid, aliases]) => [uuid, [...aliases]]),
    templates: { legacy: [...legacy], index: [...index], component: [...component] },
    settings: [...state.settings],
  }
  return stringifyJson(stored)
}

export function decodeEngineState(text: string): EngineState {
  const stored = parseOwnJson(text, 'value') as JsonObject as StoredState
  const { legacy, index, component } = stored.templates
  return {
    ...stored,
    aliases: new Map(stored.aliases.map(([uuid, aliases]) => [uuid, new Map(aliases)])),
    templates: { legacy: new Map(legacy), index: new Map(index), component: new Map(component) },
    settings: new Map(stored.settings),
  }
}
