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
    readonly closed = false,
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
      metadata.closed === true,
    )
  }

  withMapping(mapping: Mapping): IndexDefinition {
    return new IndexDefinition(this.name, this.settings, mapping, this.closed)
  }

  withSettings(settings: IndexSettings): IndexDefinition {
    return new IndexDefinition(
      this.name,
      settings,
      Mapping.restore(this.mapping.toJson(), contextOf(settings)),
      this.closed,
    )
  }

  withClosed(closed: boolean): IndexDefinition {
    return new IndexDefinition(this.name, this.settings, this.mapping, closed)
  }

  /** This is stored, so every later release must go on reading it. */
  toMetadata(): JsonObject {
    return {
      name: this.name,
      settings: Object.fromEntries(this.settings.values),
      mappings: this.mapping.toJson(),
      closed: this.closed,
    }
  }
}

function contextOf(settings: IndexSettings): MappingContext {
  const setting = (name: string) => settings.get(name)
  return { analyzers: new Analyzers(settings.group('index.analysis'), setting), setting }
}
