import type { ComponentChildren } from 'preact'
import { useState } from 'preact/hooks'
import { asJson } from '../model/snippets.js'
import { Segments } from './choice.js'
import { Code } from './code.js'

/** Its children show the value field by field, until the reader asks for its JSON. */
export function FieldsOrJson({
  label,
  value,
  children,
}: {
  label: string
  value: unknown
  children: ComponentChildren
}) {
  const [form, setForm] = useState<'fields' | 'json'>('fields')
  return (
    <>
      <div>
        <Segments label={label} value={form} onChange={setForm} options={{ fields: 'Fields', json: 'JSON' }} />
      </div>
      {form === 'json' ? <Code text={asJson(value)} label={label} language="json" /> : children}
    </>
  )
}
