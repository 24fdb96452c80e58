import { Analyzers } from '../analysis/registry.js'
import type { Json, JsonObject } from '../json/value.js'
import { Mapping, type MappingContext } from '../mapping/mapping.js'
import { IndexSettings, type SettingValue } from './settings.js'

/** All that an index is but for its documents. Immutable, so a change can be checked on many indices before any has it. */
export class IndexDefinition {
  private constructor(
    readonly name: string,
    readonly settings: IndexSettings,
    readonly mapping: Mapping,
  ) {}

  static create(name: string, settings: IndexSettings, mappings: Json | undefined): IndexDefinition {
    return new IndexDefinition(name, settings, Mapping.parse(mappings, contextOf(settings)))
  }

  /** Reads what `toMetadata` wrote. */
  static fromMetadata(metadata: JsonObject): IndexDefinition {
    const settings = new IndexSettings(new Map(Object.entries(metadata.settings as Record<string, SettingValue>)))
    return new IndexDefinition(
      metadata.name as string,
      settings,
      Mapping.restore(metadata.mappings, contextOf(settings)),
    )
  }

  withMapping(mapping: Mapping): IndexDefinition {
    return new IndexDefinition(this.name, this.settings, mapping)
  }

  withSettings(settings: IndexSettings): IndexDefinition {
    return new IndexDefinition(this.name, settings, Mapping.restore(this.mapping.toJson(), contextOf(settings)))
  }

  /** This is stored, so every later release must go on reading it. */
  toMetadata(): JsonObject {
    return { name: this.name, settings: Object.fromEntries(this.settings.values), mappings: this.mapping.toJson() }
  }
}

function contextOf(settings: IndexSettings): MappingContext {
  return { analyzers: new Analyzers(settings.group('index.analysis')), setting: (name) => settings.get(name) }
}
