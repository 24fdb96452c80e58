import { illegalArgument, unsupported } from '../../errors.js'
import { resetBudget } from '../runtime/budget.js'
import { position, scriptException } from '../runtime/failure.js'
import type { Value } from '../runtime/value.js'
import type { Script } from '../script.js'
import { compileError } from '../syntax/lexer.js'
import { parse } from '../syntax/parser.js'
import type { FunctionTree } from '../syntax/tree.js'
import { type Evaluate, Frame, Scope, type UserFunction } from './scope.js'
import { compileRoutine, givesResult } from './statement.js'

/** What a script is given and must give back, in one of its uses. */
export interface Signature {
  readonly name: string
  /** The type of each, by name. */
  readonly variables: Readonly<Record<string, string>>
  readonly returns: string
}

/** A compiled script. It holds nothing of any run, so requests share it. */
export class Program {
  private readonly evaluate: Evaluate
  private readonly variablesRead: ReadonlySet<string>

  constructor(
    private readonly source: string,
    { name, variables, returns }: Signature,
  ) {
    const tree = parse(source)
    const scope = new Scope({ returns, functions: compileFunctions(tree.functions), scores: name === 'score' })
    const given = Object.entries(variables).map(([name, type]) => {
      const variable = scope.declare({ name, type, offset: 0 })
      variable.readOnly = true
      return { name, variable }
    })
    this.evaluate = compileRoutine(tree.body, scope)
    this.variablesRead = new Set(given.filter(({ variable }) => variable.isRead).map(({ name }) => name))
  }

  reads(variable: string): boolean {
    return this.variablesRead.has(variable)
  }

  /** The variables come in the signature's order. Taking the result apart counts as part of the run. */
  run<Result>(variables: Value[], finish: (result: Value) => Result): Result {
    resetBudget()
    position.offset = 0
    try {
      return finish(this.evaluate(new Frame(variables)))
    } catch (error) {
      throw scriptException('runtime', this.source, error)
    }
  }
}

const MAX_CACHED_PROGRAMS = 200
/** The least recently used comes first. */
const programs = new Map<string, Program>()

export function compile({ source, lang }: Script, signature: Signature): Program {
  if (lang === 'expression' || lang === 'mustache') throw unsupported(`The script language [${lang}]`)
  if (lang !== 'painless') throw illegalArgument(`script_lang not supported [${lang}]`)
  const key = `${signature.name}:${source}`
  let program = programs.get(key)
  try {
    program ??= new Program(source, signature)
  } catch (error) {
    throw scriptException('compile', source, error)
  }
  programs.delete(key)
  programs.set(key, program)
  if (programs.size > MAX_CACHED_PROGRAMS) {
    const [oldest] = programs.keys()
    programs.delete(oldest)
  }
  return program
}

function compileFunctions(trees: readonly FunctionTree[]): ReadonlyMap<string, UserFunction> {
  const functions = new Map<string, UserFunction>()
  const declared = trees.map(({ type, name, parameters, offset }) => {
    const key = `${name}/${parameters.length}`
    if (functions.has(key))
      throw compileError(offset, `invalid function definition: found duplicate function [${key}].`)
    const own: UserFunction = { returns: type, parameters: parameters.map(({ type }) => type), run: () => null }
    functions.set(key, own)
    return own
  })
  for (const [place, { type, name, parameters, body, offset }] of trees.entries()) {
    if (type !== 'void' && !givesResult(body))
      throw compileError(offset, `invalid function definition: not all paths provide a return value for [${name}]`)
    const scope = new Scope({ returns: type, functions, scores: false })
    for (const parameter of parameters) scope.declare(parameter)
    declared[place].run = compileRoutine(body, scope)
  }
  return functions
}
