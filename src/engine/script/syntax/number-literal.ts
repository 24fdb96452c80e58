import { Float, Int } from '../runtime/value.js'
import { compileError, type Token } from './lexer.js'
import type { Expression } from './tree.js'

/** The sign is taken here, because 2147483648 is an int only after a minus. */
export function numberLiteral({ text, offset }: Token, negative: boolean): Expression {
  const invalid = (type: string): Error => compileError(offset, `Invalid ${type} constant [${text}].`)
  if (!/^0x/i.test(text) && /[.efd]/i.test(text)) {
    const size = Number(text.replace(/[fd]$/i, ''))
    const value = negative ? -size : size
    return /f$/i.test(text)
      ? { kind: 'literal', type: 'float', value: new Float(Math.fround(value)), offset }
      : { kind: 'literal', type: 'double', value, offset }
  }
  const type = /l$/i.test(text) ? 'long' : 'int'
  const digits = text.replace(/l$/i, '')
  if (/^0\d*[89]/.test(digits)) throw invalid(type)
  const size = BigInt(digits.replace(/^0(?=\d)/, '0o'))
  const value = negative ? -size : size
  if (BigInt.asIntN(type === 'long' ? 64 : 32, value) !== value) throw invalid(type)
  return { kind: 'literal', type, value: type === 'long' ? value : new Int(Number(value)), offset }
}
