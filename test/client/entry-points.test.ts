import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { build } from 'vite'
import { expect, test } from 'vitest'

test('a client of a URL loads neither the engine nor the readers of files', () => {
  const hook = `export const resolve = (name, context, next) => { if (/engine|import-file/.test(name)) throw new Error(name); return next(name) }`
  // The last two calls show that the hook knows both by their names in the build.
  const program = `
    (await import('node:module')).register('data:text/javascript,' + encodeURIComponent(${JSON.stringify(hook)}))
    const { connect, importFile } = await import('limber-search')
    await (await connect('http://127.0.0.1:9200')).close()
    console.log(await connect('memory:').catch((error) => error.message))
    console.log(await importFile().catch((error) => error.message))`
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', program], { encoding: 'utf8' })).toMatch(
    /engine-transport.*\n.*import-file/,
  )
})

test('the entry point for other runtimes bundles with nothing from Node or npm', async () => {
  const entry = fileURLToPath(new URL('../../dist/client/web.js', import.meta.url))
  const outside: string[] = []
  const external = (name: string) => /^[a-z@]/.test(name) && outside.push(name) > 0
  const [{ output }] = (await build({
    configFile: false,
    logLevel: 'silent',
    build: { write: false, lib: { entry, formats: ['es'] }, rollupOptions: { external } },
  })) as { output: { exports: string[] }[] }[]
  expect(outside).toEqual([])
  expect(output[0].exports).toContain('connect')
})
