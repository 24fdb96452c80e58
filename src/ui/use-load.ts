import { useEffect, useState } from 'preact/hooks'
import type { Api } from './model/api.js'
import { apiUntil } from './server.js'

export interface Load<Value> {
  /** The last that arrived, which stays on show while the next is under way. */
  readonly value: Value | undefined
  readonly error: unknown
  readonly isLoading: boolean
  retry(): void
}

/** Loads anew whenever the key changes. The load before is called off, so a slow reply never lands on a newer one. */
export function useLoad<Value>(key: string, load: (api: Api, signal: AbortSignal) => Promise<Value>): Load<Value> {
  const [tries, setTries] = useState(0)
  const [outcome, setOutcome] = useState<{ of?: string; value?: Value; error?: unknown }>({})
  const current = `${tries} ${key}`
  useEffect(() => {
    const controller = new AbortController()
    const { signal } = controller
    load(apiUntil(signal), signal).then(
      (value) => signal.aborted || setOutcome({ of: current, value }),
      (error) => signal.aborted || setOutcome(({ value }) => ({ of: current, value, error })),
    )
    return () => controller.abort()
  }, [current])
  const isLoading = outcome.of !== current
  return { value: outcome.value, error: outcome.error, isLoading, retry: () => setTries(tries + 1) }
}
