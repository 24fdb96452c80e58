import type { Value } from '../runtime/value.js'
import { compileError } from '../syntax/lexer.js'
import type { Declared } from '../syntax/tree.js'

/** One call of a script, a function or a lambda. */
export class Frame {
  loopTurns = 0
  /** What `return` gave. */
  result: Value = null

  /** @param slots The value of each variable. */
  constructor(readonly slots: Value[]) {}
}

export type Evaluate = (frame: Frame) => Value

/** An expression made ready to run. */
export interface Compiled {
  /** As far as it is known before running. `def` is any type. */
  readonly type: string
  readonly offset: number
  readonly evaluate: Evaluate
  /** The value of a literal. */
  readonly constant?: Value
}

export interface Variable {
  readonly type: string
  readonly slot: number
  readonly routine: Routine
  readOnly: boolean
  isRead: boolean
}

export interface UserFunction {
  readonly returns: string
  readonly parameters: readonly string[]
  /** Set once its body is compiled. Functions may call one another before that. */
  run: Evaluate
}

/** The script's own body, a function or a lambda. */
export interface Routine {
  readonly returns: string
  /** By name and count of parameters, as in `area/2`. */
  readonly functions: ReadonlyMap<string, UserFunction>
  /** Whether `cosineSimilarity` and its kin can be called. */
  readonly scores: boolean
  /** Whether a lambda must give a result is up to what calls it. */
  readonly isLambda?: boolean
}

/** The variables that a block can see. Their slots are taken in order, and are free again when the block ends. */
export class Scope {
  /** How many expressions it has, apart from those of inner scopes. */
  size = 0
  private readonly variables = new Map<string, Variable>()
  private nextSlot: number

  constructor(
    readonly routine: Routine,
    private readonly parent?: Scope,
    readonly inLoop = false,
  ) {
    this.nextSlot = parent?.nextSlot ?? 0
  }

  inner(inLoop = this.inLoop): Scope {
    return new Scope(this.routine, this, inLoop)
  }

  declare({ type, name, offset }: Declared): Variable {
    if (this.find(name)) throw compileError(offset, `variable [${name}] is already defined`)
    if (type === 'void') throw compileError(offset, `variable [${name}] cannot be void`)
    const variable = { type, slot: this.nextSlot++, routine: this.routine, readOnly: false, isRead: false }
    this.variables.set(name, variable)
    return variable
  }

  read(name: string, offset: number): Variable {
    const variable = this.find(name)
    if (!variable) throw compileError(offset, `cannot resolve symbol [${name}]`)
    variable.isRead = true
    return variable
  }

  private find(name: string): Variable | undefined {
    return this.variables.get(name) ?? this.parent?.find(name)
  }
}
