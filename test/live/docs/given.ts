// What the pages leave to their reader. LIMBER_URL is a `limber serve` that the test has started.

export const PRODUCTS_CSV = `sku,title,category,price
M-100,Wireless mouse,mice,25
K-100,Wireless keyboard,keys,70
`

const URL = 'const url = process.env.LIMBER_URL as string\n'

export const GIVEN = {
  client: `
const product = { title: 'Pine shelf', condition: 'used' as const, tags: ['wood'], price: 40, maker: { name: 'Acme' } }
const rows = [product]
const text: string = 'desk'
const limit: number = 500
function report(document: unknown, error: Error): never { throw error }
`,
  connecting: `${URL}
import * as elastic from '@elastic/elasticsearch'
const location = url
const official = new elastic.Client({ node: url })
const signatureOf = (...parts: unknown[]) => String(parts.length)
`,
  files: URL,
  sync: `
import { connect, defineIndex, field, sync } from 'limber-search'
const client = await connect('memory:')
const url = process.env.DATABASE_URL as string
`,
}

export const SCHEMA = `
create table products (id int primary key, title text);
create table authors (id int primary key, name text);
create table books (id int primary key, title text, draft boolean, author_id int references authors);
create table tags (id int primary key, label text);
create table book_tags (book_id int references books, tag_id int references tags, primary key (book_id, tag_id));
insert into authors values (1, 'Anonymous');
insert into books values (1, 'Beowulf', false, 1)`
