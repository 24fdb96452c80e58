import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { assembleKernels } from '../../../scripts/generate-kernels.mjs'

test('the generated kernels are what their sources assemble to', async () => {
  const kernels = await assembleKernels()
  expect(kernels.length).toBeGreaterThan(0)
  for (const [path, text] of kernels) expect(readFileSync(path, 'utf8')).toBe(text)
})
