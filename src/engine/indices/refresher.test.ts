import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { Refresher } from './refresher.js'
import { IndexSettings, readSettings } from './settings.js'

beforeEach(() => void vi.useFakeTimers())
afterEach(() => void vi.useRealTimers())

function setUp(settings = {}) {
  const shard = {
    hasUnrefreshedWrites: false,
    async refresh() {
      shard.hasUnrefreshedWrites = false
    },
  }
  const refresher = new Refresher(shard)
  const configure = (given) => refresher.configure(IndexSettings.create('books', 'uuid', readSettings(given)))
  configure(settings)
  const write = () => {
    shard.hasUnrefreshedWrites = true
    refresher.schedule()
  }
  return { refresher, configure, write, isVisible: () => !shard.hasUnrefreshedWrites }
}

test('a write shows after a second, and then no timer is left', async () => {
  const { write, isVisible } = setUp()
  expect(vi.getTimerCount()).toBe(0)
  write()
  await vi.advanceTimersByTimeAsync(999)
  expect(isVisible()).toBe(false)
  await vi.advanceTimersByTimeAsync(1)
  expect([isVisible(), vi.getTimerCount()]).toEqual([true, 0])
})

test('an index that nobody searches is not refreshed until somebody does', async () => {
  const { refresher, write, isVisible } = setUp()
  await vi.advanceTimersByTimeAsync(30_000)
  write()
  await vi.advanceTimersByTimeAsync(5000)
  write()
  expect([isVisible(), vi.getTimerCount()]).toEqual([false, 0])
  await refresher.beforeSearch()
  expect(isVisible()).toBe(true)
  write()
  await vi.advanceTimersByTimeAsync(1000)
  expect(isVisible()).toBe(true)
})

test('an interval that was set holds even when nobody searches', async () => {
  const { write, isVisible } = setUp({ refresh_interval: '1s' })
  await vi.advanceTimersByTimeAsync(60_000)
  write()
  await vi.advanceTimersByTimeAsync(1000)
  expect(isVisible()).toBe(true)
})

test('with refreshing off, a waiter waits until it is turned on', async () => {
  const { refresher, configure, write } = setUp({ refresh_interval: -1 })
  const released = vi.fn()
  write()
  refresher.whenVisible(undefined).then(released)
  await vi.advanceTimersByTimeAsync(3_600_000)
  expect(released).not.toHaveBeenCalled()
  configure({ refresh_interval: '2s' })
  await vi.advanceTimersByTimeAsync(2000)
  expect(released).toHaveBeenCalled()
})

test('a waiter whose caller has gone stops waiting, and one too many forces a refresh', async () => {
  const { refresher, write, isVisible } = setUp({ refresh_interval: -1, max_refresh_listeners: 1 })
  const caller = new AbortController()
  write()
  const abandoned = refresher.whenVisible(caller.signal)
  caller.abort()
  await abandoned
  expect(isVisible()).toBe(false)
  await Promise.all([refresher.whenVisible(undefined), refresher.whenVisible(undefined)])
  expect(isVisible()).toBe(true)
})
