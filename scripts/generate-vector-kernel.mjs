// Assembles the vector kernel into a module that needs no file at run time. Run with `node scripts/generate-vector-kernel.mjs`.
import { readFileSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import loadWabt from 'wabt'

const FOLDER = new URL('../src/engine/segment/vector/', import.meta.url)

/** The kernel's bytes, in base64. */
export async function assembleKernel() {
  const wabt = await loadWabt()
  const module = wabt.parseWat('kernel.wat', readFileSync(new URL('kernel.wat', FOLDER), 'utf8'), { simd: true })
  module.validate()
  return Buffer.from(module.toBinary({}).buffer).toString('base64')
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const header = '// Assembled from kernel.wat by scripts/generate-vector-kernel.mjs. Do not edit.'
  writeFileSync(
    new URL('kernel.generated.ts', FOLDER),
    `${header}\nexport const KERNEL =\n  '${await assembleKernel()}'\n`,
  )
}
