import { counted } from '../../protocol/counts.js'
import { type Field, isNumeric, labelOf } from '../model/fields.js'
import type { Profile } from '../model/profile.js'
import type { Results } from '../model/search.js'
import { filterCount, NO_FILTERS, type PageState, settingRange, togglingValue } from '../model/state.js'
import { formatBounds, formatTerm } from '../model/values.js'
import { Link, useNavigation } from '../navigation.js'
import { Menu } from '../parts/choice.js'
import { Icon } from '../parts/icon.js'

export function Toolbar({
  profile,
  results,
  showFilters,
}: {
  profile: Profile
  results: Results
  showFilters: (() => void) | undefined
}) {
  const { state, go } = useNavigation()
  const filters = filterCount(state)
  const sorts = new Map([
    ['', state.text.trim() ? 'Best match' : 'Unsorted'],
    ...[...profile.columns.values()].flatMap(sortsOf),
  ])
  return (
    <div class="toolbar">
      <p role="status">
        <strong>{counted(results.total, 'result')}</strong> <span>in {results.took} ms</span>
      </p>
      {showFilters && (
        <button type="button" class="button on-phone" onClick={showFilters}>
          <Icon name="filter" /> Filters {filters > 0 && <span class="badge">{filters}</span>}
        </button>
      )}
      {sorts.size > 1 && (
        <Menu
          label="Sort by"
          face={sorts.get(state.sort)}
          value={state.sort}
          onChange={(sort) => go({ sort, page: 1 })}
        >
          {[...sorts].map(([sort, label]) => (
            <option key={sort} value={sort}>
              {label}
            </option>
          ))}
        </Menu>
      )}
      <Link class="button" to={{ code: 'typescript' }}>
        <Icon name="code" /> <span class="unseen-on-phone">Request</span>
      </Link>
    </div>
  )
}

function sortsOf(field: Field): [sort: string, label: string][] {
  const orders = { date: ['oldest first', 'newest first'], boolean: ['no first', 'yes first'] }[field.kind as string]
  const [rising, falling] = orders ?? (isNumeric(field) ? ['low to high', 'high to low'] : ['A to Z', 'Z to A'])
  return [
    [`${field.name}:asc`, `${labelOf(field.name)}, ${rising}`],
    [`${field.name}:desc`, `${labelOf(field.name)}, ${falling}`],
  ]
}

export function ActiveFilters({ profile }: { profile: Profile }) {
  const { state } = useNavigation()
  if (filterCount(state) === 0) return null
  const chip = (name: string, text: string, removal: Partial<PageState>) => (
    <Link key={`${name} ${text}`} class="chip" to={removal} label={`Remove the filter ${labelOf(name)} ${text}`}>
      <span>{labelOf(name)}</span> <bdi>{text}</bdi>
      <Icon name="close" />
    </Link>
  )
  return (
    <div class="chips">
      {[...state.values].flatMap(([name, values]) =>
        values.map((value) =>
          chip(name, formatTerm(value, profile.columns.get(name)), togglingValue(state, name, value)),
        ),
      )}
      {[...state.ranges].map(([name, bounds]) =>
        chip(name, formatBounds(bounds, profile.numberStyles.get(name)), settingRange(state, name)),
      )}
      <Link class="text-button" to={NO_FILTERS}>
        Clear all
      </Link>
    </div>
  )
}
