const KINDS = ['Laptop', 'Mouse', 'Kettle', 'Backpack', 'Lantern']
const CATEGORIES = ['Computers', 'Computers', 'Kitchen', 'Outdoors', 'Outdoors']

/** Text that is markup, and that needs quoting in a shell, in JSON and in TypeScript. */
export const HOSTILE = `<img src=x onerror="document.title='run'"> <em>it's</em> &amp; "$(echo run)" \`a\` \\ \${b}`

export const PRODUCTS = Array.from({ length: 60 }, (_, place) => ({
  sku: `SK-${100 + place}`,
  name: `${place % 2 === 0 ? 'Wireless' : 'Compact'} ${KINDS[place % 5]} ${place}`,
  description: place === 0 ? `Gadget ${HOSTILE}` : `Made to last for years, and tested by hand ${place} times over.`,
  category: CATEGORIES[place % 5],
  brand: place === 0 ? HOSTILE.slice(0, 70) : `Brand ${'ABCDEFGH'[place % 8]}`,
  price: 10.5 + place * 5,
  released: new Date(Date.UTC(2024, 0, 1 + place * 10)).toISOString().slice(0, 10),
}))

export function productsCsv() {
  const rows = [Object.keys(PRODUCTS[0]), ...PRODUCTS.map(Object.values)]
  return rows.map((row) => row.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join()).join('\n')
}
