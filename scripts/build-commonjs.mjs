// A second copy of the library, for loaders whose `require` cannot load an ES module, such as Jest's. Node's own can,
// and `module-sync` in package.json keeps it on the ES module, so that a process has one copy of each class.
import { copyFileSync } from 'node:fs'
import { isAbsolute, join } from 'node:path'
import { build } from 'rolldown'

/** It is published only as an ES module, so it goes into the copy. */
const INLINED = 'character-entities-html4'

/** Converts the built `entries` of `dist`, into `dist/commonjs`. */
export async function buildCommonJs(dist, entries) {
  const dir = join(dist, 'commonjs')
  await build({
    input: entries.map((entry) => join(dist, `${entry}.js`)),
    external: (id) => id !== INLINED && !id.startsWith('.') && !isAbsolute(id),
    platform: 'node',
    output: {
      dir,
      format: 'cjs',
      entryFileNames: '[name].cjs',
      chunkFileNames: '[name].cjs',
      // Jest refuses `import()` unless Node is given a flag.
      dynamicImportInCjs: false,
      comments: false,
      minifyInternalExports: false,
    },
    experimental: { attachDebugInfo: 'none' },
  })
  copyFileSync(new URL('license', import.meta.resolve(INLINED)), join(dir, `${INLINED}.license`))
}
