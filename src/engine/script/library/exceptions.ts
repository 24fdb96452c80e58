import { EngineError } from '../../errors.js'
import { JavaObject } from '../runtime/value.js'
import type { Classes, JavaClass } from './java-class.js'

/** Each class, with the one that it extends. */
const PARENTS = {
  RuntimeException: 'Exception',
  ArithmeticException: 'RuntimeException',
  ClassCastException: 'RuntimeException',
  ConcurrentModificationException: 'RuntimeException',
  DateTimeException: 'RuntimeException',
  DateTimeParseException: 'DateTimeException',
  IllegalArgumentException: 'RuntimeException',
  NumberFormatException: 'IllegalArgumentException',
  IllegalStateException: 'RuntimeException',
  IndexOutOfBoundsException: 'RuntimeException',
  ArrayIndexOutOfBoundsException: 'IndexOutOfBoundsException',
  StringIndexOutOfBoundsException: 'IndexOutOfBoundsException',
  NoSuchElementException: 'RuntimeException',
  NullPointerException: 'RuntimeException',
  UnsupportedOperationException: 'RuntimeException',
}

function errorType(className: string): string {
  return className.replace(/\B[A-Z]/g, '_$&').toLowerCase()
}

/** An exception as a script holds it. */
export class Thrown extends JavaObject {
  constructor(
    readonly className: string,
    readonly error: EngineError,
  ) {
    super()
  }

  static caught(error: EngineError): Thrown {
    const known = ['Exception', ...Object.keys(PARENTS)].find((className) => errorType(className) === error.type)
    return new Thrown(known ?? 'RuntimeException', error)
  }

  override text(): string {
    return `${this.className}: ${this.error.message}`
  }
}

function constructors(className: string): JavaClass['statics'] {
  const create = (message: string): Thrown => new Thrown(className, new EngineError(errorType(className), message))
  return { [`${className} new()`]: () => create(''), [`${className} new(String)`]: create }
}

export const EXCEPTION_CLASSES: Classes = {
  Exception: {
    methods: { 'String getMessage()': ({ error }: Thrown) => error.message || null },
    statics: constructors('Exception'),
  },
  ...Object.fromEntries(
    Object.entries(PARENTS).map(([name, parent]) => [name, { parents: [parent], statics: constructors(name) }]),
  ),
}
