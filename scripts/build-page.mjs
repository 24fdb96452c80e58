// Builds the search page to static files. Preact is joined in, so that users install nothing for it.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'

const source = fileURLToPath(new URL('../src/ui/', import.meta.url))
/** In the order of the cascade. */
const STYLES = ['theme', 'controls', 'frame', 'search', 'facets', 'panels']

export async function buildPage(folder) {
  const licence = readFileSync(new URL('../node_modules/preact/LICENSE', import.meta.url), 'utf8')
  await build({
    input: join(source, 'main.tsx'),
    platform: 'browser',
    tsconfig: join(source, 'tsconfig.json'),
    output: { file: join(folder, 'page.js'), minify: true, postBanner: `/* Includes Preact.\n\n${licence}*/` },
  })
  const styles = STYLES.map((name) => readFileSync(join(source, 'styles', `${name}.css`), 'utf8'))
  writeFileSync(join(folder, 'page.css'), styles.join('\n'))
  for (const name of ['index.html', 'icon.svg']) copyFileSync(join(source, name), join(folder, name))
}
