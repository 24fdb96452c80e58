import { RANKS } from '../runtime/numbers.js'
import type { Value } from '../runtime/value.js'
import { COLLECTION_CLASSES } from './collections.js'
import { DATE_CLASSES } from './dates.js'
import { DOCUMENT_CLASSES } from './documents.js'
import { DURATION_CLASSES } from './durations.js'
import { EXCEPTION_CLASSES } from './exceptions.js'
import { FUNCTION_CLASSES } from './functions.js'
import { GEO_CLASSES } from './geo.js'
import type { Implementation, JavaClass, MethodTable } from './java-class.js'
import { MAP_CLASSES } from './maps.js'
import { NUMBER_CLASSES } from './numbers.js'
import { OBJECT_CLASSES } from './objects.js'
import { PATTERN_CLASSES } from './patterns.js'
import { SCORE_CLASSES } from './score-functions.js'
import { STREAM_CLASSES } from './streams.js'
import { STRING_CLASSES } from './strings.js'

const CLASSES: ReadonlyMap<string, JavaClass> = new Map(
  [
    COLLECTION_CLASSES,
    DATE_CLASSES,
    DOCUMENT_CLASSES,
    DURATION_CLASSES,
    EXCEPTION_CLASSES,
    FUNCTION_CLASSES,
    GEO_CLASSES,
    MAP_CLASSES,
    NUMBER_CLASSES,
    OBJECT_CLASSES,
    PATTERN_CLASSES,
    SCORE_CLASSES,
    STREAM_CLASSES,
    STRING_CLASSES,
  ].flatMap(Object.entries),
)

export interface Method {
  readonly name: string
  readonly returns: string
  readonly parameters: readonly string[]
  readonly implementation: Implementation
}

export function isTypeName(name: string): boolean {
  return CLASSES.has(name) || RANKS.has(name) || name === 'boolean' || name === 'def' || name === 'void'
}

const lineages = new Map<string, readonly string[]>()

/** The class and all that it extends, nearest first. */
export function lineageOf(className: string): readonly string[] {
  const found = CLASSES.get(className)
  if (!found) return [className, 'Object']
  let lineage = lineages.get(className)
  if (!lineage) {
    const ancestors = (found.parents ?? []).flatMap(lineageOf).filter((name) => name !== 'Object')
    lineage = [...new Set([className, ...ancestors, 'Object'])]
    lineages.set(className, lineage)
  }
  return lineage
}

export function findMethod(className: string, name: string, count: number): Method | undefined {
  for (const ancestor of lineageOf(className)) {
    const method = methodsOf(CLASSES.get(ancestor)?.methods).get(`${name}/${count}`)
    if (method) return method
  }
  return undefined
}

export function findStatic(className: string, name: string, count: number): Method | undefined {
  return methodsOf(CLASSES.get(className)?.statics).get(`${name}/${count}`)
}

export function findConstant(className: string, name: string): { type: string; value: Value } | undefined {
  for (const [declaration, value] of Object.entries(CLASSES.get(className)?.constants ?? {})) {
    const [type, declaredName] = declaration.split(' ')
    if (declaredName === name) return { type, value }
  }
  return undefined
}

const NO_METHODS: MethodTable = {}
const parsedTables = new Map<MethodTable, ReadonlyMap<string, Method>>()

function methodsOf(table = NO_METHODS): ReadonlyMap<string, Method> {
  let methods = parsedTables.get(table)
  if (!methods) {
    methods = new Map(
      Object.entries(table).map(([signature, implementation]) => {
        const [returns, name, ...parameters] = signature.split(/[ (),]+/).filter(Boolean)
        return [`${name}/${parameters.length}`, { name, returns, parameters, implementation }]
      }),
    )
    parsedTables.set(table, methods)
  }
  return methods
}
