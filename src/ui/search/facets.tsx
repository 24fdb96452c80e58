import { useState } from 'preact/hooks'
import { formatCount } from '../../protocol/counts.js'
import { hasRange, labelOf } from '../model/fields.js'
import type { Profile } from '../model/profile.js'
import type { Facet } from '../model/search.js'
import { FIRST_VALUES } from '../model/search-request.js'
import { removingFacet, toggled, togglingValue } from '../model/state.js'
import { formatTerm } from '../model/values.js'
import { Link, useNavigation } from '../navigation.js'
import { Menu } from '../parts/choice.js'
import { Icon } from '../parts/icon.js'
import { RangeFacet } from './range-facet.js'

export function Facets({ profile, facets }: { profile: Profile; facets: readonly Facet[] }) {
  const { state, go } = useNavigation()
  const others = [...profile.columns.keys()].filter((name) => !facets.some(({ field }) => field.name === name))
  return (
    <div class="facets">
      {facets.map((facet) => (
        <fieldset key={facet.field.name} class="facet">
          <legend>{labelOf(facet.field.name)}</legend>
          {state.added.includes(facet.field.name) && <Removal name={facet.field.name} />}
          {hasRange(facet.field) ? <RangeFacet facet={facet} profile={profile} /> : <ValueFacet facet={facet} />}
        </fieldset>
      ))}
      {others.length > 0 && (
        <Menu
          label="Add a filter"
          face="Add a filter"
          value=""
          onChange={(name) => go({ added: [...state.added, name] })}
        >
          <option value="" disabled>
            Choose a field
          </option>
          {others.map((name) => (
            <option key={name} value={name}>
              {labelOf(name)}
            </option>
          ))}
        </Menu>
      )}
    </div>
  )
}

function Removal({ name }: { name: string }) {
  const { state } = useNavigation()
  return (
    <Link class="icon-button" to={removingFacet(state, name)} label={`Remove ${labelOf(name)} from the filters`}>
      <Icon name="close" />
    </Link>
  )
}

function ValueFacet({ facet: { field, buckets, hasMore } }: { facet: Facet }) {
  const { state, go } = useNavigation()
  const [sought, setSought] = useState('')
  const chosen = state.values.get(field.name) ?? []
  const isExpanded = state.expanded.includes(field.name)
  const isSearchable = isExpanded && buckets.length > 2 * FIRST_VALUES
  const counts = new Map<string, number | undefined>(buckets.map(({ key, count }) => [String(key), count]))
  // A chosen value stays in the list. Its count is known to be 0 only if the list is whole.
  for (const value of chosen) if (!counts.has(value)) counts.set(value, hasMore ? undefined : 0)
  const rows = [...counts].filter(([value]) => !isSearchable || value.toLowerCase().includes(sought.toLowerCase()))
  return (
    <>
      {isSearchable && (
        <input
          class="field"
          type="search"
          aria-label={`Find a value of ${labelOf(field.name)}`}
          placeholder={hasMore ? `Find among the top ${buckets.length}` : 'Find a value'}
          value={sought}
          onInput={({ currentTarget }) => setSought(currentTarget.value)}
        />
      )}
      <div class="values">
        {rows.map(([value, count]) => (
          <label key={value} title={value}>
            <input
              type="checkbox"
              checked={chosen.includes(value)}
              onChange={() => go(togglingValue(state, field.name, value))}
            />
            <bdi>{formatTerm(value, field)}</bdi>{' '}
            {count !== undefined && <span class="count">{formatCount(count)}</span>}
          </label>
        ))}
        {rows.length === 0 && <p class="hint">No values</p>}
      </div>
      {(hasMore || buckets.length > FIRST_VALUES) && (
        <button
          type="button"
          class="text-button"
          aria-expanded={isExpanded}
          onClick={() => go({ expanded: toggled(state.expanded, field.name) }, 'in place')}
        >
          {isExpanded ? 'Show fewer' : 'Show more'}
        </button>
      )}
    </>
  )
}
