import { illegalArgument } from '../../errors.js'
import { spendOnItems } from '../runtime/budget.js'
import { copyOf, JavaArray, JavaMap } from '../runtime/containers.js'
import { castError, javaError } from '../runtime/failure.js'
import { asNumber, doubleOf, NUMBER_CASTS } from '../runtime/numbers.js'
import { BINARY_OPERATORS } from '../runtime/operators.js'
import { classNameOf, Int, JavaObject, joinTexts, type Lambda, textOf, type Value } from '../runtime/value.js'
import { newSet, noSuchElement } from './collections.js'
import { orderOf, testOf } from './functions.js'
import type { Classes, JavaClass, MethodTable } from './java-class.js'

type ItemType = 'def' | 'int' | 'long' | 'double'

/** Unlike Java's, it does each stage at once, which shows only if a lambda has side effects. */
class Stream extends JavaObject {
  readonly className = 'Stream'
  readonly items: Value[]

  constructor(
    items: Value[],
    readonly itemType: ItemType = 'def',
  ) {
    super()
    spendOnItems(items.length)
    this.items = items.map((item) => this.asItem(item))
  }

  asItem(value: Value): Value {
    return NUMBER_CASTS.get(this.itemType)?.(asNumber(value)) ?? value
  }

  with(items: Value[]): Stream {
    return new Stream(items, this.itemType)
  }
}

class Optional extends JavaObject {
  readonly className = 'Optional'

  constructor(
    readonly value: Value = null,
    readonly itemType: ItemType = 'def',
  ) {
    super()
  }

  get(): Value {
    if (this.value === null) throw noSuchElement()
    return this.value
  }

  override text(): string {
    return this.value === null ? 'Optional.empty' : `Optional[${textOf(this.value)}]`
  }
}

class Collector extends JavaObject {
  readonly className = 'Collector'

  constructor(readonly collect: (items: Value[]) => Value) {
    super()
  }
}

function mapTo(itemType?: ItemType): (stream: Stream, change: Lambda) => Stream {
  return (stream, change) =>
    new Stream(
      stream.items.map((item) => change.call(item)),
      itemType ?? stream.itemType,
    )
}

function sorted(stream: Stream, comparator?: Value): Stream {
  return stream.with(stream.items.toSorted(orderOf(comparator)))
}

function reduced({ items, itemType }: Stream, join: (left: Value, right: Value) => Value): Optional {
  return new Optional(items.length === 0 ? null : items.reduce((left, right) => join(left, right)), itemType)
}

function extreme(sign: number): (stream: Stream, comparator?: Value) => Optional {
  return (stream, comparator) => {
    const order = orderOf(comparator)
    return reduced(stream, (best, item) => (sign * order(item, best) > 0 ? item : best))
  }
}

/** Doubles are summed with Kahan's compensation, as in Java. */
function compensatedSum({ items }: Stream): number {
  let sum = 0
  let error = 0
  for (const item of items) {
    const corrected = doubleOf(asNumber(item)) - error
    const next = sum + corrected
    error = Number.isFinite(next) ? next - sum - corrected : 0
    sum = next
  }
  return sum - error
}

function checkCount(count: bigint): number {
  if (count < 0) throw illegalArgument(`A stream cannot be cut at [${count}]`)
  return Number(count)
}

function flatMap({ items }: Stream, expand: Lambda): Stream {
  const expanded = items.flatMap((item) => {
    const inner = expand.call(item)
    if (!(inner instanceof Stream)) throw castError(classNameOf(inner), 'Stream')
    return copyOf(inner.items)
  })
  return new Stream(expanded)
}

const STREAM_METHODS: MethodTable = {
  'Stream filter(Function)': (stream: Stream, predicate: Lambda) => stream.with(stream.items.filter(testOf(predicate))),
  'Stream map(Function)': mapTo(),
  'Stream mapToInt(Function)': mapTo('int'),
  'Stream mapToLong(Function)': mapTo('long'),
  'Stream mapToDouble(Function)': mapTo('double'),
  'Stream mapToObj(Function)': mapTo('def'),
  'Stream flatMap(Function)': flatMap,
  'Stream boxed()': ({ items }: Stream) => new Stream(items),
  'Stream distinct()': (stream: Stream) => stream.with(newSet('LinkedHashMap', stream.items).items()),
  'Stream sorted()': sorted,
  'Stream sorted(Comparator)': sorted,
  'Stream limit(long)': (stream: Stream, count: bigint) => stream.with(stream.items.slice(0, checkCount(count))),
  'Stream skip(long)': (stream: Stream, count: bigint) => stream.with(stream.items.slice(checkCount(count))),
  'boolean anyMatch(Function)': ({ items }: Stream, predicate: Lambda) => items.some(testOf(predicate)),
  'boolean allMatch(Function)': ({ items }: Stream, predicate: Lambda) => items.every(testOf(predicate)),
  'boolean noneMatch(Function)': ({ items }: Stream, predicate: Lambda) => !items.some(testOf(predicate)),
  'long count()': ({ items }: Stream) => items.length,
  'Optional findFirst()': ({ items, itemType }: Stream) => new Optional(items[0], itemType),
  'Optional findAny()': ({ items, itemType }: Stream) => new Optional(items[0], itemType),
  'Optional max()': extreme(1),
  'Optional max(Comparator)': extreme(1),
  'Optional min()': extreme(-1),
  'Optional min(Comparator)': extreme(-1),
  'Optional reduce(Function)': (stream: Stream, join: Lambda) => reduced(stream, join.call),
  'def reduce(def, Function)': (stream: Stream, start: Value, join: Lambda) =>
    stream.items.reduce((left, right) => stream.asItem(join.call(left, right)), stream.asItem(start)),
  'def sum()': (stream: Stream) =>
    stream.itemType === 'double'
      ? compensatedSum(stream)
      : stream.items.reduce(BINARY_OPERATORS['+'], stream.asItem(new Int(0))),
  'Optional average()': (stream: Stream) =>
    new Optional(stream.items.length === 0 ? null : compensatedSum(stream) / stream.items.length, 'double'),
  'void forEach(Function)': ({ items }: Stream, action: Lambda) => {
    for (const item of items) action.call(item)
  },
  'def collect(Collector)': ({ items }: Stream, collector: Collector) => collector.collect(copyOf(items)),
  'def toArray()': ({ items, itemType }: Stream) => new JavaArray(itemType, copyOf(items)),
}

function toMap(keyOf: Lambda, valueFor: Lambda, merge?: Lambda): Collector {
  return new Collector((items) => {
    const map = new JavaMap()
    for (const item of items) {
      const [key, value] = [keyOf.call(item), valueFor.call(item)]
      if (map.has(key) && !merge) throw javaError('illegal_state_exception', `Duplicate key ${textOf(key)}`)
      map.put(key, merge && map.has(key) ? merge.call(map.get(key), value) : value)
    }
    return map
  })
}

function groupingBy(keyOf: Lambda, downstream?: Collector): Collector {
  return new Collector((items) => {
    const groups = new JavaMap()
    for (const item of items) {
      const key = keyOf.call(item)
      if (!groups.has(key)) groups.put(key, [])
      const group = groups.get(key) as Value[]
      group.push(item)
    }
    if (downstream) for (const entry of groups.entries()) entry.value = downstream.collect(entry.value as Value[])
    return groups
  })
}

function joining(separator: Value = '', prefix: Value = '', suffix: Value = ''): Collector {
  return new Collector((items) =>
    joinTexts([textOf(prefix), joinTexts(items.map(textOf), textOf(separator)), textOf(suffix)], ''),
  )
}

const OPTIONAL: JavaClass = {
  methods: {
    'boolean isPresent()': ({ value }: Optional) => value !== null,
    'def get()': (optional: Optional) => optional.get(),
    'def getAsInt()': (optional: Optional) => optional.get(),
    'def getAsLong()': (optional: Optional) => optional.get(),
    'def getAsDouble()': (optional: Optional) => optional.get(),
    'def orElse(def)': ({ value, itemType }: Optional, fallback: Value) =>
      value ?? NUMBER_CASTS.get(itemType)?.(asNumber(fallback)) ?? fallback,
    'def orElseGet(Function)': ({ value }: Optional, fallback: Lambda) => value ?? fallback.call(),
    'Optional map(Function)': ({ value }: Optional, change: Lambda) =>
      new Optional(value === null ? null : change.call(value)),
    'void ifPresent(Function)': ({ value }: Optional, action: Lambda) => value !== null && action.call(value),
  },
  statics: {
    'Optional of(Object)': (value: Value) => new Optional(value),
    'Optional ofNullable(def)': (value: Value) => new Optional(value),
    'Optional empty()': () => new Optional(),
  },
}

export const STREAM_CLASSES: Classes = {
  Streamable: { methods: { 'Stream stream()': (items: Value) => new Stream(copyOf(items)) } },
  Stream: { methods: STREAM_METHODS },
  Optional: OPTIONAL,
  Collector: {},
  Collectors: {
    statics: {
      'Collector toList()': () => new Collector((items) => items),
      'Collector toSet()': () => new Collector((items) => newSet('HashMap', items)),
      'Collector counting()': () => new Collector((items) => BigInt(items.length)),
      'Collector joining()': () => joining(),
      'Collector joining(CharSequence)': joining,
      'Collector joining(CharSequence, CharSequence, CharSequence)': joining,
      'Collector toMap(Function, Function)': toMap,
      'Collector toMap(Function, Function, Function)': toMap,
      'Collector groupingBy(Function)': groupingBy,
      'Collector groupingBy(Function, Collector)': groupingBy,
    },
  },
}
