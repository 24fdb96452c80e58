import type { ComponentChildren } from 'preact'
import { ConnectionError, messageOf, ResponseError } from '../../protocol/errors.js'
import { Icon, type IconName } from './icon.js'

/** Stands where results would: there are none, or none yet. */
export function Notice({ icon, title, children }: { icon: IconName; title: string; children?: ComponentChildren }) {
  return (
    <div class={icon === 'alert' ? 'notice failure' : 'notice'} role={icon === 'alert' ? 'alert' : undefined}>
      <span class="emblem">
        <Icon name={icon} />
      </span>
      <h2>{title}</h2>
      {children}
    </div>
  )
}

export function Failure({
  error,
  retry,
  children,
}: {
  error: unknown
  retry?: () => void
  children?: ComponentChildren
}) {
  return (
    <Notice icon="alert" title={headlineOf(error)}>
      <p>{messageOf(error).replace(/^\w+_exception: /, '')}</p>
      <div class="actions">
        {retry && (
          <button type="button" class="button primary" onClick={retry}>
            Try again
          </button>
        )}
        {children}
      </div>
    </Notice>
  )
}

function headlineOf(error: unknown): string {
  if (error instanceof ConnectionError) return 'The server cannot be reached'
  if (!(error instanceof ResponseError)) return 'That cannot be done'
  if (error.type === 'index_not_found_exception') return 'There is no such index'
  if (error.status === 401 || error.status === 403) return 'Access was refused'
  if (error.status === 429) return 'The server is busy'
  return error.status >= 500 ? 'The server could not answer' : 'The server refused the request'
}

export function Skeleton({ rows }: { rows: number }) {
  return (
    <div class="skeleton" role="status" aria-label="Loading">
      {Array.from({ length: rows }, (_, row) => (
        <div key={row} />
      ))}
    </div>
  )
}
