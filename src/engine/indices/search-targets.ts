import type { SearchTarget } from '../search/target.js'
import type { Reached } from './resolution.js'

/** One target for each index. One that was reached only through filtered aliases shows what any of them lets through. */
export function toSearchTargets(reached: readonly Reached[]): SearchTarget[] {
  return [...new Set(reached.map(({ index }) => index))].map((index) => {
    index.check('read')
    const filters = reached.filter((each) => each.index === index).map(({ via }) => index.aliasTable.get(via)?.filter)
    if (!filters.every((filter) => filter !== undefined)) return index
    return {
      name: index.name,
      uuid: index.uuid,
      aliases: index.aliases,
      aliasFilter: { bool: { should: filters } },
      get mapping() {
        return index.mapping
      },
      setting: (name) => index.setting(name),
      acquire: () => index.acquire(),
    }
  })
}
