import { illegalArgument } from '../../errors.js'
import { findMethod, lineageOf, type Method } from '../library/registry.js'
import { JavaArray, JavaMap } from '../runtime/containers.js'
import { DocLookup, DocValues } from '../runtime/doc-values.js'
import { checkIndex, nullError, position, readOnlyError } from '../runtime/failure.js'
import { asInt } from '../runtime/numbers.js'
import { classNameOf, Int, textOf, type Value } from '../runtime/value.js'
import { compileError } from '../syntax/lexer.js'
import type { Expression, OfKind } from '../syntax/tree.js'
import { compileExpression } from './expression.js'
import { dispatcher, type Invoke, invoker, NO_INPUTS, unknownMember } from './invocation.js'
import type { Compiled, Evaluate, Scope } from './scope.js'
import { boxed, conversionTo } from './types.js'

/** `owner.name` or `owner[key]`. The two parts are kept apart so that `+=` works each of them out once. */
export interface Access {
  readonly type: string
  readonly owner: Evaluate
  readonly key: Evaluate
  read(owner: Value, key: Value): Value
  write(owner: Value, key: Value, value: Value): void
}

type AccessNode = OfKind<Expression, 'member' | 'index'>

export function compileRead(node: AccessNode, scope: Scope): Compiled {
  const { type, owner, key, read } = compileAccess(node, scope)
  const { offset } = node
  const nullSafe = node.kind === 'member' && node.nullSafe
  const evaluate: Evaluate = (frame) => {
    const target = owner(frame)
    if (nullSafe && target === null) return null
    const name = key(frame)
    position.offset = offset
    return read(target, name)
  }
  return { type: nullSafe ? 'def' : type, offset, evaluate }
}

export function compileAccess(node: AccessNode, scope: Scope): Access {
  const { type: ownerType, evaluate: owner } = compileExpression(node.target, scope)
  if (node.kind === 'index') {
    if (!isIndexable(ownerType)) throw compileError(node.offset, `Illegal array access on type [${ownerType}].`)
    const type = ownerType.endsWith('[]') ? ownerType.slice(0, -2) : 'def'
    return { type, owner, key: compileExpression(node.index, scope).evaluate, read: readItem, write: writeItem }
  }
  const { name } = node
  const key = /^\d/.test(name) ? new Int(Number(name) | 0) : name
  position.offset = node.offset
  if (ownerType !== 'def') memberReader(boxed(ownerType), name, key)
  const read = dispatcher(name, (className) => memberReader(className, name, key))
  return {
    type: findGetter(boxed(ownerType), name)?.returns ?? 'def',
    owner,
    key: () => key,
    read: (target) => read(target, NO_INPUTS),
    write: (target, _key, value) => writeItem(target, target instanceof JavaMap ? name : key, value),
  }
}

function isIndexable(type: string): boolean {
  return type === 'def' || type.endsWith('[]') || lineageOf(type).some((name) => ['List', 'Map', 'Doc'].includes(name))
}

function findGetter(className: string, name: string): Method | undefined {
  const capitalized = name[0].toUpperCase() + name.slice(1)
  return findMethod(className, `get${capitalized}`, 0) ?? findMethod(className, `is${capitalized}`, 0)
}

/** `value.name` stands for `getName()` or `isName()`, or else for a map's key or a list's index. */
function memberReader(className: string, name: string, key: Value): Invoke {
  const getter = findGetter(className, name)
  if (getter) return invoker(getter, false)
  const lineage = lineageOf(className)
  if (lineage.includes('Map') || className === 'Doc') return (map) => readItem(map, name)
  if (lineage.includes('List') && key instanceof Int) return (list) => readItem(list, key)
  if (className.endsWith('[]') && name === 'length') return (array) => new Int((array as JavaArray).values.length)
  throw unknownMember('field', className, name)
}

function readItem(owner: Value, key: Value): Value {
  if (owner instanceof DocLookup) return owner.field(textOf(key))
  if (owner instanceof JavaMap) return owner.get(key)
  if (owner instanceof DocValues) return owner.at(fromEitherEnd(key, owner.size))
  const items = indexedItems(owner)
  return items[placeIn(owner, items, key)]
}

function writeItem(owner: Value, key: Value, value: Value): void {
  if (owner instanceof DocLookup || owner instanceof DocValues) throw readOnlyError('[doc]')
  if (owner instanceof JavaMap) owner.put(key, value)
  else {
    const items = indexedItems(owner)
    items[placeIn(owner, items, key)] = owner instanceof JavaArray ? conversionTo(owner.itemType)(value) : value
  }
}

function indexedItems(owner: Value): Value[] {
  if (Array.isArray(owner)) return owner
  if (owner instanceof JavaArray) return owner.values
  if (owner === null) throw nullError('access an item')
  throw illegalArgument(`Attempting to address a non-array-like type [${classNameOf(owner)}] as an array.`)
}

function placeIn(owner: Value, { length }: readonly Value[], key: Value): number {
  const errorType = owner instanceof JavaArray ? 'array_index_out_of_bounds_exception' : undefined
  return checkIndex(fromEitherEnd(key, length), length, errorType)
}

function fromEitherEnd(key: Value, length: number): number {
  const index = asInt(key)
  return index < 0 ? index + length : index
}
