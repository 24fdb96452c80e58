// Assembles each .wat file in src/ into a module that needs no file at run time. Run with `node scripts/generate-kernels.mjs`.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import loadWabt from 'wabt'

const SOURCE = fileURLToPath(new URL('../src', import.meta.url))

/** The path and the text of each generated file. */
export async function assembleKernels() {
  const wabt = await loadWabt()
  const paths = readdirSync(SOURCE, { recursive: true }).filter((path) => path.endsWith('.wat'))
  return paths.map((path) => {
    const module = wabt.parseWat(path, readFileSync(join(SOURCE, path), 'utf8'), { simd: true })
    module.validate()
    const base64 = Buffer.from(module.toBinary({}).buffer).toString('base64')
    const header = `// Assembled from ${basename(path)} by scripts/generate-kernels.mjs. Do not edit.`
    return [join(SOURCE, path.replace(/wat$/, 'generated.ts')), `${header}\nexport default '${base64}' as string\n`]
  })
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [path, text] of await assembleKernels()) writeFileSync(path, text)
}
