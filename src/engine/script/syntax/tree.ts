import type { Value } from '../runtime/value.js'

// Types are held by name: `int`, `def`, `List`, `String[]`.

export type Expression = { readonly offset: number } & (
  | { readonly kind: 'literal'; readonly type: string; readonly value: Value }
  | { readonly kind: 'regex'; readonly pattern: string; readonly flags: string }
  | { readonly kind: 'variable'; readonly name: string }
  | { readonly kind: 'list'; readonly items: readonly Expression[] }
  | { readonly kind: 'map'; readonly entries: readonly (readonly [Expression, Expression])[] }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | {
      readonly kind: 'conditional'
      readonly test: Expression
      readonly ifTrue: Expression
      readonly ifFalse: Expression
    }
  /** `x++` is `x += 1` that gives the old value. */
  | {
      readonly kind: 'assignment'
      readonly operator: string | undefined
      readonly target: Expression
      readonly value: Expression
      readonly givesOld: boolean
    }
  | { readonly kind: 'cast' | 'instanceof'; readonly type: string; readonly operand: Expression }
  | { readonly kind: 'member'; readonly target: Expression; readonly name: string; readonly nullSafe: boolean }
  | { readonly kind: 'index'; readonly target: Expression; readonly index: Expression }
  | {
      readonly kind: 'method'
      readonly target: Expression
      readonly name: string
      readonly nullSafe: boolean
      readonly inputs: readonly Expression[]
    }
  | { readonly kind: 'constant'; readonly type: string; readonly name: string }
  /** A constructor is the static method `new`. */
  | { readonly kind: 'static'; readonly type: string; readonly name: string; readonly inputs: readonly Expression[] }
  | { readonly kind: 'function'; readonly name: string; readonly inputs: readonly Expression[] }
  | { readonly kind: 'sized-array'; readonly type: string; readonly sizes: readonly Expression[] }
  | { readonly kind: 'listed-array'; readonly type: string; readonly items: readonly Expression[] }
  | { readonly kind: 'lambda'; readonly parameters: readonly Declared[]; readonly body: readonly Statement[] }
  /** `Owner::name`, where the owner is a type, a variable or `this`. */
  | { readonly kind: 'reference'; readonly owner: string; readonly name: string }
)

export type Statement = { readonly offset: number } & (
  | { readonly kind: 'expression' | 'throw'; readonly value: Expression }
  | { readonly kind: 'declaration'; readonly variables: readonly (Declared & { value: Expression | undefined })[] }
  | { readonly kind: 'if'; readonly test: Expression; readonly ifTrue: Block; readonly ifFalse: Block }
  /** `for`, `while` and `do`. */
  | {
      readonly kind: 'loop'
      readonly start?: Statement
      readonly test: Expression | undefined
      readonly step?: Statement
      readonly testsFirst: boolean
      readonly body: Block
    }
  | { readonly kind: 'each'; readonly variable: Declared; readonly items: Expression; readonly body: Block }
  | { readonly kind: 'return'; readonly value: Expression | undefined }
  | { readonly kind: 'break' | 'continue' }
  | { readonly kind: 'try'; readonly body: Block; readonly handlers: readonly { variable: Declared; body: Block }[] }
)

export type Block = readonly Statement[]

/** The node of a union that has this kind. */
export type OfKind<Node, Kind> = Node & { readonly kind: Kind }

export interface Declared {
  readonly type: string
  readonly name: string
  readonly offset: number
}

/** Its type is what it returns. */
export interface FunctionTree extends Declared {
  readonly parameters: readonly Declared[]
  readonly body: Block
}

export interface ScriptTree {
  readonly functions: readonly FunctionTree[]
  readonly body: Block
}
