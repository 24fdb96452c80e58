import { join } from 'node:path'
import { connect } from 'limber-search'
import { serveUntilStopped } from '../plumbing/server.js'
import { readSettings } from '../plumbing/settings.js'
import { openPglite, openSql } from '../plumbing/sql.js'
import { TagDatabase } from './database.js'
import { tagRoutes } from './routes.js'
import { TagSearch } from './search.js'

const settings = readSettings('tags', 9800)
const client = await connect(settings.location)
const sql = await (settings.databaseUrl ? openSql(settings.databaseUrl) : openPglite(join(settings.dataDir, 'pglite')))
const database = await TagDatabase.open(sql)
const search = await TagSearch.start(client, database)

await serveUntilStopped(tagRoutes(database, search), settings)

await search.stop()
await sql.close()
await client.close()
