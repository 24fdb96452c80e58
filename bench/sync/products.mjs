// A table of products, of about 300 bytes a row, in each database.
import { Decimal128 } from 'mongodb'

const ROWS_A_STATEMENT = 2000

/** Common words are short and frequent, as in prose. */
function words(count) {
  return Array.from({ length: count }, () => Math.floor(30_000 ** Math.random() * 37).toString(36)).join(' ')
}

function product(id) {
  return {
    id,
    name: words(5),
    amount: id % 1000,
    description: words(40),
    price: (Math.random() * 500).toFixed(2),
    created: new Date(1.7e12 + id * 60_000),
    active: id % 5 > 0,
  }
}

export async function fill(app, table, rows) {
  await app.sql?.(`CREATE TABLE ${table} (id int PRIMARY KEY, name varchar(200), amount int, description text,
    price decimal(10, 2), created timestamp NULL, active boolean)`)
  for (let first = 1; first <= rows; first += ROWS_A_STATEMENT) {
    const products = Array.from({ length: Math.min(ROWS_A_STATEMENT, rows - first + 1) }, (_, place) =>
      product(first + place),
    )
    if (app.sql) await app.sql(`INSERT INTO ${table} VALUES ${products.map(tupleOf)}`)
    else await app.db.collection(table).insertMany(products.map(documentOf))
  }
}

function tupleOf({ id, name, amount, description, price, created, active }) {
  const time = created.toISOString().slice(0, 19).replace('T', ' ')
  return `(${id}, '${name}', ${amount}, '${description}', ${price}, '${time}', ${active})`
}

function documentOf({ id, price, ...rest }) {
  return { _id: id, price: new Decimal128(price), ...rest }
}
