import { expect, test } from 'vitest'
import { type Environment, launcher } from '../plumbing/launch.js'

/** The same test runs on the engine and on a cluster. */
export function articlesSuite(environment: () => Environment) {
  const { start } = launcher('articles', environment)

  test('the default run crawls its own site, and a later command searches it', async () => {
    const first = await start([]).ended
    expect(first).toMatchObject({ code: 0, stderr: '' })
    expect(first.stdout).toContain('robots.txt forbids /drafts/marmalade')
    expect(first.stdout).toContain('7 added, 0 known, 1 skipped, 0 failed')
    expect(first.stdout).toContain('Drop the pasta into [boiling water] that tastes')
    // The post on dumplings has both characters, but not the word.
    expect(first.stdout.split('search 绿茶')[1].match(/^\d\. .*/gm)).toEqual([
      '1. 怎样泡好一杯[绿茶]',
      '2. 六大茶类有什么不同',
    ])

    const { stdout } = await start(['search', 'covered', 'pot']).ended
    expect(stdout).toMatch(/^\n1\. A first sourdough loaf\n.*\/posts\/sourdough\n.*\[covered pot\]/)
  })
}
