// Writes api/: every public declaration, and every command with its flags. With `--check`, it fails if they are stale.
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor'
import './ready.mjs'

const root = fileURLToPath(new URL('..', import.meta.url))
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
const fresh = mkdtempSync(join(tmpdir(), 'limber-api-'))

function reportDeclarations(name, entry) {
  const mainEntryPointFilePath = join(root, entry)
  const compilerOptions = { strict: true, module: 'NodeNext', target: 'ES2023', types: [], skipLibCheck: true }
  const configObject = {
    projectFolder: root,
    mainEntryPointFilePath,
    compiler: { overrideTsconfig: { compilerOptions, files: [mainEntryPointFilePath] } },
    apiReport: {
      enabled: true,
      reportFileName: name,
      reportFolder: fresh,
      reportTempFolder: fresh,
      includeForgottenExports: true,
    },
    newlineKind: 'lf',
    messages: { extractorMessageReporting: { default: { logLevel: 'none' } } },
  }
  const config = ExtractorConfig.prepare({ configObject, packageJsonFullPath: join(root, 'package.json') })
  const messageCallback = (message) => (message.handled = message.logLevel !== 'error')
  if (!Extractor.invoke(config, { localBuild: true, messageCallback }).succeeded)
    throw new Error(`Cannot report ${entry}`)
  const file = join(fresh, `${name}.api.md`)
  writeFileSync(file, readFileSync(file, 'utf8').replace(/^ *\/\/ .*\n/gm, ''))
}

/** The names alone, so that the help's wording is free to change. */
function reportCommands() {
  const help = (...args) =>
    execFileSync(process.execPath, [join(root, manifest.bin.limber), ...args, '--help'], { encoding: 'utf8' })
  const names = [...help().matchAll(/^ {2}(?!limber)([a-z]+) /gm)].map(([, name]) => name)
  const sections = names.map((name) => {
    const text = help(name)
    return [/^Usage: (.*)/.exec(text)[1], ...text.match(/^ {2}--\S+( \S+)?/gm)].join('\n')
  })
  writeFileSync(join(fresh, 'command.txt'), `${sections.join('\n\n')}\n`)
}

try {
  for (const [path, conditions] of Object.entries(manifest.exports)) {
    const types = conditions.default?.types
    if (types) reportDeclarations(path === '.' ? manifest.name : path.slice(2), types)
  }
  reportCommands()
  for (const name of readdirSync(fresh)) {
    const [kept, made] = [join(root, 'api', name), join(fresh, name)]
    if (!process.argv.includes('--check')) writeFileSync(kept, readFileSync(made))
    else if (readFileSync(kept, 'utf8') !== readFileSync(made, 'utf8')) {
      console.error(
        `api/${name} is out of date. If the change breaks no program, run "npm run report:api" and commit it.`,
      )
      process.exitCode = 1
    }
  }
} finally {
  rmSync(fresh, { recursive: true })
}
