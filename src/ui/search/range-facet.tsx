import { useLayoutEffect, useState } from 'preact/hooks'
import { counted } from '../../protocol/counts.js'
import { type Bins, boundsBetween, edgesAround, heightsOf } from '../model/bins.js'
import { labelOf } from '../model/fields.js'
import type { Profile } from '../model/profile.js'
import type { Facet } from '../model/search.js'
import { type Bounds, settingRange } from '../model/state.js'
import { formatBounds, formatNumber, type NumberStyle } from '../model/values.js'
import { useNavigation } from '../navigation.js'

const OPEN: Bounds = { from: '', to: '', excludesTo: false }
const NUMBER = /^(-?\d+(\.\d+)?(e[+-]?\d+)?)?$/i
const DATE = /^([1-9]\d{3}-\d\d-\d\d(T\d\d:\d\d)?)?$/

/** A histogram with a handle at each end, and two boxes for exact bounds. */
export function RangeFacet({ facet, profile }: { facet: Facet; profile: Profile }) {
  const { state, go } = useNavigation()
  const { name, kind } = facet.field
  const bins = profile.bins.get(name)
  const style = profile.numberStyles.get(name)
  const bounds = state.ranges.get(name) ?? OPEN

  const dateType = bins?.unit === 'minute' ? 'datetime-local' : 'date'
  const box = (end: 'from' | 'to') => (
    <BoundBox
      label={`${labelOf(name)} ${end}`}
      type={kind === 'date' ? dateType : 'text'}
      value={bounds[end]}
      limit={bins && formatNumber(bins.limits[end], style)}
      onChange={(text) =>
        go(settingRange(state, name, { ...bounds, [end]: text, ...(end === 'to' && { excludesTo: false }) }))
      }
    />
  )
  return (
    <>
      {bins && <Histogram facet={facet} bins={bins} bounds={bounds} style={style} />}
      <div class={bins?.unit === 'minute' ? 'bounds stacked' : 'bounds'}>
        {box('from')}
        <span aria-hidden="true">–</span>
        {box('to')}
      </div>
    </>
  )
}

interface HistogramProps {
  readonly facet: Facet
  readonly bins: Bins
  readonly bounds: Bounds
  readonly style: NumberStyle | undefined
}

function Histogram({ facet: { field, buckets }, bins, bounds, style }: HistogramProps) {
  const { state, go } = useNavigation()
  const heights = heightsOf(bins, buckets)
  const tallest = Math.max(1, ...heights)
  const bars = heights.length
  const [first, last] = edgesAround(bins, bounds)
  const around = boundsBetween(bins, first, last)
  const set = (next: Bounds): void => go(settingRange(state, field.name, next), 'sliding')
  const slide = {
    from: (edge: number) => set({ ...bounds, from: edge === 0 ? '' : boundsBetween(bins, edge, bars).from }),
    to: (edge: number) => set({ ...(edge === bars ? OPEN : boundsBetween(bins, 0, edge)), from: bounds.from }),
  }
  const handle = (end: 'from' | 'to', edge: number, lowest: number, highest: number) => (
    <input
      type="range"
      aria-label={`${end === 'from' ? 'Lower' : 'Upper'} end of ${labelOf(field.name)}`}
      aria-valuetext={around[end]}
      min={0}
      max={bars}
      value={edge}
      onInput={({ currentTarget }) => slide[end](Math.max(lowest, Math.min(highest, currentTarget.valueAsNumber)))}
    />
  )
  return (
    <div class="histogram" style={{ '--from': first / bars, '--to': last / bars }}>
      {/* A pointer's short cut. The handles and the boxes do the same by keyboard. */}
      <div class="bars" aria-hidden="true">
        {heights.map((height, bar) => (
          <span
            key={bar}
            aria-hidden="true"
            class={bar >= first && bar < last ? 'chosen' : undefined}
            style={{ '--height': height === 0 ? 0 : Math.max(0.05, height / tallest) }}
            title={`${formatBounds(boundsBetween(bins, bar, bar + 1), style)}: ${counted(height, 'result')}`}
            onClick={() => go(settingRange(state, field.name, boundsBetween(bins, bar, bar + 1)))}
          />
        ))}
      </div>
      <div class="track">
        {handle('from', first, 0, last - 1)}
        {handle('to', last, first + 1, bars)}
      </div>
    </div>
  )
}

interface BoundBoxProps {
  readonly label: string
  readonly type: 'text' | 'date' | 'datetime-local'
  readonly value: string
  /** The end of the field's own range, which shows while there is no bound. */
  readonly limit: string | undefined
  onChange(value: string): void
}

/** A number takes effect on Enter or on leaving the box. It is typed as text, since a number box rounds long ones. */
function BoundBox({ label, type, value, limit, onChange }: BoundBoxProps) {
  const isDate = type !== 'text'
  // A date box has no placeholder.
  const shown = value || (isDate && limit) || ''
  const [draft, setDraft] = useState(shown)
  useLayoutEffect(() => setDraft(shown), [shown])
  const cleaned = (text: string): string =>
    text
      .trim()
      .replace(/,(?=\d{3}(\D|$))/g, '')
      .replace(/(?<=^-?)\./, '0.')
  const isValid = (text: string): boolean => (isDate ? DATE : NUMBER).test(cleaned(text))
  return (
    <input
      class={value === '' && isDate ? 'field unset' : 'field'}
      type={type as 'text'}
      aria-label={label}
      aria-invalid={draft !== shown && !isValid(draft)}
      placeholder={limit ?? 'Any'}
      value={draft}
      onInput={({ currentTarget }) => setDraft(currentTarget.value)}
      onChange={({ currentTarget }) => isValid(currentTarget.value) && onChange(cleaned(currentTarget.value))}
    />
  )
}
