import type { TestProject } from 'vitest/node'
import { killServer, PORTS, startServer } from './control.js'

declare module 'vitest' {
  interface ProvidedContext {
    elasticsearch: string
    opensearch: string
  }
}

/** Starts both servers for the whole run, but for one whose URL is in ELASTICSEARCH_URL or OPENSEARCH_URL. */
export default async function setup(project: TestProject) {
  const started: number[] = []
  const stopAll = async () => {
    await Promise.all(started.map(killServer))
  }
  try {
    for (const kind of ['elasticsearch', 'opensearch'] as const) {
      const given = process.env[`${kind.toUpperCase()}_URL`]
      if (!given) started.push(PORTS[kind])
      project.provide(kind, given || (await startServer(kind, PORTS[kind])))
    }
  } catch (error) {
    await stopAll()
    throw error
  }
  return stopAll
}
