import type { CharacterRange } from './expression.js'

/** Which letters have their case ignored. In Elasticsearch that depends on the query and on the field. */
export type CaseFolding = 'none' | 'ascii' | 'unicode'

/** No letter past here has a case. */
const LAST_CASED = 0x1e943

let spellingsByFold: Map<string, string[]> | undefined

/** The character, and those that differ from it only in case. */
export function spellingsOf(character: string, folding: CaseFolding): CharacterRange[] {
  return spellings(character, folding).map((spelling) => {
    const codePoint = spelling.codePointAt(0) as number
    return [codePoint, codePoint]
  })
}

function spellings(character: string, folding: CaseFolding): string[] {
  if (folding === 'none') return [character]
  if (folding === 'ascii')
    return /^[a-z]$/i.test(character) ? [character.toLowerCase(), character.toUpperCase()] : [character]
  spellingsByFold ??= groupByFold()
  return spellingsByFold.get(fold(character)) ?? [character]
}

/** A letter can have more than two spellings, as σ, ς and Σ are. */
function groupByFold(): Map<string, string[]> {
  const groups = new Map<string, string[]>()
  for (let codePoint = 0; codePoint <= LAST_CASED; codePoint++) {
    const character = String.fromCodePoint(codePoint)
    const folded = /\p{Cased}/u.test(character) ? fold(character) : character
    if (folded !== character) groups.set(folded, [...(groups.get(folded) ?? [folded]), character])
  }
  return groups
}

/** A change of case that would give several characters, as that of ß does, is not made. */
function fold(character: string): string {
  const single = (changed: string, unchanged: string): string => ([...changed].length === 1 ? changed : unchanged)
  const upper = single(character.toUpperCase(), character)
  return single(upper.toLowerCase(), upper)
}
