import type { Context } from 'hono'
import { HTTPException } from 'hono/http-exception'
import { z } from 'zod'
import { check, line, readBody, readInput, wholeNumber } from '../plumbing/input.js'
import { type App, createApp } from '../plumbing/server.js'
import { names, newPerson, personId, ROLES } from './person.js'
import { exportRoster, importRoster } from './roster.js'
import type { School } from './school.js'

const LARGEST_ROSTER = 10_000_000

const listing = z.object({ after: personId.default(''), limit: wholeNumber(1, 1000).default(100) })
const searching = z.object({ q: line(100), limit: wholeNumber(1, 100).default(20) })
const renaming = names.partial().refine((given) => given.first_name || given.last_name, 'give first_name or last_name')

export function schoolRoutes(school: School): App {
  const app = createApp()

  for (const role of ROLES) {
    const people = school[role]

    app.post(`/api/${role}`, async (context) => {
      const person = newPerson(await readInput(context, names))
      await people.save([person])
      return context.json(person, 201)
    })

    app.get(`/api/${role}`, async (context) => {
      const { after, limit } = await readInput(context, listing)
      const page = await people.list(after, limit)
      return context.json({ people: page, next: page[limit - 1]?.id ?? null })
    })

    app.get(`/api/search/${role}`, async (context) => {
      const { q, limit } = await readInput(context, searching)
      return context.json({ people: await school.search(role, q, limit) })
    })

    app.get(`/api/${role}/:id`, async (context) => {
      const id = idIn(context)
      return context.json((await people.get(id)) ?? personNotFound())
    })

    app.patch(`/api/${role}/:id`, async (context) => {
      const id = idIn(context)
      const changes = { ...(await readInput(context, renaming)), updated: new Date() }
      return context.json((await people.update(id, changes)) ?? personNotFound())
    })

    app.delete(`/api/${role}/:id`, async (context) => {
      const id = idIn(context)
      return (await people.delete(id)) ? context.body(null, 204) : personNotFound()
    })
  }

  app.get('/api/roster.csv', async (context) =>
    context.body(await exportRoster(school), 200, { 'content-type': 'text/csv; charset=utf-8' }),
  )

  app.post('/api/roster.csv', async (context) =>
    context.json(await importRoster(school, await readBody(context, LARGEST_ROSTER))),
  )

  return app
}

function idIn(context: Context): string {
  return check(personId, context.req.param('id'), 'id')
}

function personNotFound(): never {
  throw new HTTPException(404, { message: 'person not found' })
}
