import type { ComponentChildren } from 'preact'
import { Icon } from './icon.js'

interface ChoiceProps<Value> {
  readonly label: string
  readonly value: Value
  onChange(value: NoInfer<Value>): void
}

/** Buttons side by side, of which one is pressed. */
export function Segments<Value extends string>({
  label,
  value,
  onChange,
  options,
}: ChoiceProps<Value> & { options: Record<Value, string> }) {
  return (
    <fieldset class="segments" aria-label={label}>
      {(Object.keys(options) as Value[]).map((option) => (
        <button key={option} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {options[option]}
        </button>
      ))}
    </fieldset>
  )
}

/** The browser's own menu, under a face that is only as wide as what it says. */
export function Menu({
  label,
  value,
  onChange,
  face,
  children,
}: ChoiceProps<string> & { face: ComponentChildren; children: ComponentChildren }) {
  return (
    <span class="menu button">
      <span aria-hidden="true">{face}</span>
      <Icon name="down" />
      <select aria-label={label} value={value} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
        {children}
      </select>
    </span>
  )
}
