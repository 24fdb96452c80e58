import { HTTPException } from 'hono/http-exception'
import { z } from 'zod'
import { line, readInput, wholeNumber } from '../plumbing/input.js'
import { type App, createApp } from '../plumbing/server.js'
import type { TagDatabase } from './database.js'
import type { TagSearch } from './search.js'

const name = line(40)
const id = wholeNumber(1)

export function tagRoutes(database: TagDatabase, search: TagSearch): App {
  const app = createApp()

  app.post('/api/tag', async (context) => {
    const input = await readInput(context, z.object({ name }))
    const tag = await database.findOrCreate(input.name)
    await search.tryToAdd(tag)
    return context.json({ tag_id: tag.tag_id })
  })

  app.on(['GET', 'POST'], '/api/tag/search', async (context) => {
    const { keyword } = await readInput(context, z.object({ keyword: name }))
    return context.json({ matches: await search.find(keyword) })
  })

  app.post('/api/tag/link_entity', async (context) => {
    const { entity_id, tag_id } = await readInput(context, z.object({ entity_id: id, tag_id: id }))
    const link_id = await database.link(entity_id, tag_id)
    if (link_id === undefined) throw new HTTPException(404, { message: 'tag not found' })
    return context.json({ link_id })
  })

  app.on(['GET', 'POST'], '/api/tag/entity_tags', async (context) => {
    const { entity_id } = await readInput(context, z.object({ entity_id: id }))
    return context.json({ tags: await database.tagsOf(entity_id) })
  })

  return app
}
