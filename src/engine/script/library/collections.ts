import { spend, spendOnItems } from '../runtime/budget.js'
import { copyOf, itemsOf, JavaArray, JavaMap, type MapClass, MapView } from '../runtime/containers.js'
import { DocValues } from '../runtime/doc-values.js'
import { checkIndex, javaError, readOnlyError } from '../runtime/failure.js'
import { asNumber, doubleOf } from '../runtime/numbers.js'
import {
  areEqual,
  classNameOf,
  JavaObject,
  joinTexts,
  keyOf,
  type Lambda,
  textOf,
  type Value,
} from '../runtime/value.js'
import { orderOf, reversed, testOf } from './functions.js'
import type { Classes, JavaClass } from './java-class.js'

type List = Value[] | DocValues
type Collection = List | MapView

function writable(list: Value): Value[] {
  if (Array.isArray(list)) return list
  throw readOnlyError(`A [${classNameOf(list)}]`)
}

/** Pays for moving the items that come after a place. */
function shifted(list: Value, from: number): Value[] {
  const items = writable(list)
  spend(Math.max(0, items.length - from) / 8)
  return items
}

function sizeOf(collection: Collection): number {
  if (Array.isArray(collection)) return collection.length
  return collection instanceof MapView ? collection.map.size : collection.size
}

function contains(collection: Collection, wanted: Value): boolean {
  if (collection instanceof MapView && collection.part === 'keys') return collection.map.has(wanted)
  return itemsOf(collection).some((item) => areEqual(item, wanted))
}

function add(collection: Collection, item: Value): boolean {
  // The sets that have a map to themselves are named after that map.
  if (collection instanceof MapView && /.Set$/.test(collection.className))
    return collection.map.put(item, true) === null
  spendOnItems(1)
  writable(collection).push(item)
  return true
}

function addAll(collection: Collection, items: Value): boolean {
  return copyOf(items).filter((item) => add(collection, item)).length > 0
}

function insertAll(list: List, index: number, items: readonly Value[]): boolean {
  const target = shifted(list, index)
  const tail = target.splice(checkIndex(index, target.length + 1))
  for (const item of items) add(target, item)
  for (const item of tail) target.push(item)
  return items.length > 0
}

function removeWhere(collection: Collection, test: (item: Value) => boolean): boolean {
  const before = sizeOf(collection)
  if (collection instanceof MapView) {
    for (const entry of collection.map.entries()) if (test(collection.itemOf(entry))) collection.map.remove(entry.name)
  } else {
    const kept = itemsOf(collection).filter((item) => !test(item))
    if (kept.length < before) refill(collection, kept)
  }
  return sizeOf(collection) < before
}

function refill(list: Value, items: readonly Value[]): void {
  const target = writable(list)
  target.length = 0
  for (const item of items) target.push(item)
}

function sort(list: Value, comparator: Value = null): void {
  refill(list, itemsOf(list).toSorted(orderOf(comparator)))
}

function extreme(sign: number): (collection: Collection, comparator?: Value) => Value {
  return (collection, comparator) => {
    const order = orderOf(comparator)
    const items = itemsOf(collection)
    if (items.length === 0) throw noSuchElement()
    return items.reduce((best, item) => (sign * order(item, best) > 0 ? item : best))
  }
}

export function noSuchElement(): Error {
  return javaError('no_such_element_exception', 'No value present')
}

export function newSet(mapClass: MapClass, items: Value = []): MapView {
  const className = ({ HashMap: 'HashSet', LinkedHashMap: 'LinkedHashSet', TreeMap: 'TreeSet' } as const)[mapClass]
  const set = new MapView(className, new JavaMap(mapClass), 'keys')
  addAll(set, items)
  return set
}

function setClass(name: string, mapClass: MapClass, parent: string): JavaClass {
  const create = (items: Value): MapView => newSet(mapClass, items)
  return { parents: [parent], statics: { [`${name} new()`]: () => create([]), [`${name} new(Collection)`]: create } }
}

/** Goes through the items as they were when it was made. */
class JavaIterator extends JavaObject {
  readonly className = 'Iterator'
  private readonly items: readonly Value[]
  private readonly names: readonly Value[]
  private place = 0
  private removed = 0
  private canRemove = false

  constructor(private readonly collection: Collection) {
    super()
    this.items = copyOf(collection)
    this.names = collection instanceof MapView ? collection.map.entries().map(({ name }) => name) : []
  }

  hasNext(): boolean {
    return this.place < this.items.length
  }

  next(): Value {
    if (!this.hasNext()) throw noSuchElement()
    this.canRemove = true
    return this.items[this.place++]
  }

  remove(): void {
    if (!this.canRemove) throw javaError('illegal_state_exception', 'Call [next] before [remove]')
    this.canRemove = false
    const index = this.place - 1 - this.removed++
    if (this.collection instanceof MapView) this.collection.map.remove(this.names[this.place - 1])
    else shifted(this.collection, index).splice(index, 1)
  }
}

const ITERABLE: JavaClass = {
  methods: {
    'Iterator iterator()': (items: Collection) => new JavaIterator(items),
    'void forEach(Function)': (items: Collection, action: Lambda) => {
      for (const item of copyOf(items)) action.call(item)
    },
    'boolean any(Function)': (items: Collection, predicate: Lambda) => itemsOf(items).some(testOf(predicate)),
    'boolean every(Function)': (items: Collection, predicate: Lambda) => itemsOf(items).every(testOf(predicate)),
    'List asList()': (items: Collection) => (Array.isArray(items) ? items : copyOf(items)),
    'String join(String)': (items: Collection, separator: string) => joinTexts(itemsOf(items).map(textOf), separator),
    'double sum()': (items: Collection) =>
      itemsOf(items).reduce((sum: number, item) => sum + doubleOf(asNumber(item)), 0),
    'double sum(Function)': (items: Collection, toNumber: Lambda) =>
      itemsOf(items).reduce((sum: number, item) => sum + doubleOf(asNumber(toNumber.call(item))), 0),
  },
}

const COLLECTION: JavaClass = {
  parents: ['Iterable', 'Streamable'],
  methods: {
    'int size()': sizeOf,
    'boolean isEmpty()': (items: Collection) => sizeOf(items) === 0,
    'boolean contains(def)': contains,
    'boolean containsAll(Collection)': (items: Collection, others: Value) =>
      itemsOf(others).every((other) => contains(items, other)),
    'boolean add(def)': add,
    'boolean addAll(Collection)': addAll,
    'void clear()': (items: Collection) => removeWhere(items, () => true),
    'boolean removeIf(Function)': (items: Collection, predicate: Lambda) => removeWhere(items, testOf(predicate)),
    'boolean removeAll(Collection)': (items: Collection, others: Collection) =>
      removeWhere(items, (item) => contains(others, item)),
    'boolean retainAll(Collection)': (items: Collection, others: Collection) =>
      removeWhere(items, (item) => !contains(others, item)),
    'def[] toArray()': (items: Collection) => new JavaArray('def', copyOf(items)),
    'List collect(Function)': (items: Collection, change: Lambda) => copyOf(items).map((item) => change.call(item)),
    'def find(Function)': (items: Collection, predicate: Lambda) => itemsOf(items).find(testOf(predicate)) ?? null,
    'List findAll(Function)': (items: Collection, predicate: Lambda) => copyOf(items).filter(testOf(predicate)),
  },
}

const LIST: JavaClass = {
  parents: ['Collection'],
  methods: {
    'int getLength()': sizeOf,
    'def get(int)': (list: List, index: number) =>
      list instanceof DocValues ? list.at(index) : list[checkIndex(index, list.length)],
    'def set(int, def)': (list: List, index: number, item: Value) =>
      writable(list).splice(checkIndex(index, sizeOf(list)), 1, item)[0],
    'void add(int, def)': (list: List, index: number, item: Value) => insertAll(list, index, [item]),
    'boolean addAll(int, Collection)': (list: List, index: number, items: Value) =>
      insertAll(list, index, copyOf(items)),
    'def remove(int)': (list: List, index: number) =>
      shifted(list, index).splice(checkIndex(index, sizeOf(list)), 1)[0],
    'int indexOf(def)': (list: List, wanted: Value) => itemsOf(list).findIndex((item) => areEqual(item, wanted)),
    'int lastIndexOf(def)': (list: List, wanted: Value) =>
      itemsOf(list).findLastIndex((item) => areEqual(item, wanted)),
    'void replaceAll(Function)': (list: List, change: Lambda) =>
      refill(
        list,
        copyOf(list).map((item) => change.call(item)),
      ),
    'void sort(def)': sort,
    'List subList(int, int)': (list: List, from: number, to: number) =>
      copyOf(itemsOf(list).slice(checkIndex(from, to + 1), checkIndex(to, sizeOf(list) + 1))),
  },
}

export const COLLECTION_CLASSES: Classes = {
  Iterable: ITERABLE,
  Collection: COLLECTION,
  List: LIST,
  ArrayList: { parents: ['List'], statics: { 'ArrayList new()': () => [], 'ArrayList new(Collection)': copyOf } },
  Set: {
    parents: ['Collection'],
    methods: {
      'boolean remove(def)': (set: MapView, item: Value) => {
        if (set.part !== 'keys') return removeWhere(set, (other) => areEqual(item, other))
        const wasThere = set.map.has(item)
        set.map.remove(item)
        return wasThere
      },
    },
  },
  HashSet: setClass('HashSet', 'HashMap', 'Set'),
  LinkedHashSet: setClass('LinkedHashSet', 'LinkedHashMap', 'HashSet'),
  TreeSet: {
    parents: ['Set'],
    statics: { 'TreeSet new()': () => newSet('TreeMap') },
    methods: { 'def first()': extreme(-1), 'def last()': extreme(1) },
  },
  Iterator: {
    methods: {
      'boolean hasNext()': (iterator: JavaIterator) => iterator.hasNext(),
      'def next()': (iterator: JavaIterator) => iterator.next(),
      'void remove()': (iterator: JavaIterator) => iterator.remove(),
    },
  },
  Arrays: { statics: { 'List asList(Object)': copyOf } },
  Collections: {
    statics: {
      'void sort(List)': sort,
      'void sort(List, def)': sort,
      'void reverse(List)': (list: List) => refill(list, itemsOf(list).toReversed()),
      'def max(Collection)': extreme(1),
      'def max(Collection, def)': extreme(1),
      'def min(Collection)': extreme(-1),
      'def min(Collection, def)': extreme(-1),
      'int frequency(Collection, def)': (items: Collection, wanted: Value) =>
        itemsOf(items).filter((item) => areEqual(item, wanted)).length,
      'boolean disjoint(Collection, Collection)': (left: Collection, right: Collection) => {
        const keys = new Set(itemsOf(left).map(keyOf))
        return !itemsOf(right).some((item) => keys.has(keyOf(item)))
      },
      'Comparator reverseOrder()': () => reversed(),
      'Comparator reverseOrder(def)': reversed,
      'List emptyList()': () => [],
      'Map emptyMap()': () => new JavaMap(),
      'List singletonList(def)': (item: Value) => [item],
    },
  },
}
