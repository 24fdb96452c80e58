export interface Page {
  readonly path: string
  readonly text: string
}

/** The fenced blocks of one language, without the indent that a list gives them. */
export function codeBlocks({ text }: Page, language: string) {
  const blocks = text.matchAll(new RegExp(`^( *)\`\`\`${language}\\n([^]*?)^\\1\`\`\``, 'gm'))
  return [...blocks].map(([, indent, code]) => code.replaceAll(new RegExp(`^${indent}`, 'gm'), ''))
}

const IMPORT = /^import .*\n/gm

/**
 * A page's TypeScript as one program. Each block lies inside the one before, so it sees their names and may reuse them.
 * `given` declares what the page leaves to the reader.
 */
export function programOf(page: Page, given: string) {
  const blocks = codeBlocks(page, 'ts')
  const imports = new Set([given, ...blocks].flatMap((code) => code.match(IMPORT) ?? []).flatMap(oneNameEach))
  const [preamble, ...bodies] = [given, ...blocks].map((code) => code.replace(IMPORT, ''))
  return [
    ...imports,
    preamble,
    ...bodies.map((body) => `{\n${body}`),
    'process.exit()',
    '}'.repeat(bodies.length),
  ].join('\n')
}

function oneNameEach(line: string) {
  const [, kind, names, from] = /^import (type )?\{ (.*) \} (from .*)/.exec(line) ?? []
  return names ? names.split(', ').map((name) => `import { ${kind ?? ''}${name} } ${from}`) : [line]
}

/** What the comments after `console.log` say that the page prints. */
export function promisedOutput(page: Page) {
  return codeBlocks(page, 'ts').flatMap((code) =>
    [...code.matchAll(/^console\.log\(.*\) \/\/ (.*)/gm)].map(([, line]) => line),
  )
}
