import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll } from 'vitest'
import { connect, type ImportOptions, importFile } from '../../src/index.js'
import { scratchFolder } from '../support/command.js'

/** An engine and a folder for one file of tests. Each load gets an index of its own, unless it names one. */
export async function importer() {
  const folder = scratchFolder()
  const client = await connect('memory:')
  afterAll(() => client.close())
  let loads = 0
  const hitsOf = async (index: string) => (await client.index(index).search({ sort: '_doc' })).hits.hits
  const sourcesOf = async (index: string) => (await hitsOf(index)).map((hit) => hit._source)

  async function load(content: string | Buffer, options: ImportOptions = {}, name = 'file.txt') {
    writeFileSync(join(folder, name), content)
    const result = await importFile(client, join(folder, name), { index: `load-${++loads}`, ...options })
    const hits = await hitsOf(result.index)
    return {
      ...result,
      types: Object.fromEntries(Object.entries(result.fields).map(([path, { type }]) => [path, type])),
      ids: hits.map((hit) => hit._id),
      sources: hits.map((hit) => hit._source),
    }
  }
  return { client, folder, load, sourcesOf }
}
