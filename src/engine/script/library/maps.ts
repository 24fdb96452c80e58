import { JavaMap, type MapClass, MapEntry, MapView } from '../runtime/containers.js'
import { areEqual, Lambda, type Value } from '../runtime/value.js'
import { comparing } from './functions.js'
import type { Classes, JavaClass } from './java-class.js'

function putAll(map: JavaMap, other: JavaMap): JavaMap {
  for (const { name, value } of other.entries()) map.put(name, value)
  return map
}

/** As `compute` and `merge` store their result: `null` removes the key. */
function store(map: JavaMap, key: Value, value: Value): Value {
  if (value === null) map.remove(key)
  else map.put(key, value)
  return value
}

function mapClass(name: MapClass, parent: string): JavaClass {
  return {
    parents: [parent],
    statics: {
      [`${name} new()`]: () => new JavaMap(name),
      [`${name} new(Map)`]: (other: JavaMap) => putAll(new JavaMap(name), other),
    },
  }
}

function comparingBy(getter: 'name' | 'value'): () => Lambda {
  return () => comparing(new Lambda((entry) => (entry instanceof MapEntry ? entry[getter] : null)))
}

export const MAP_CLASSES: Classes = {
  Map: {
    methods: {
      'int size()': (map: JavaMap) => map.size,
      'boolean isEmpty()': (map: JavaMap) => map.size === 0,
      'boolean containsKey(def)': (map: JavaMap, key: Value) => map.has(key),
      'boolean containsValue(def)': (map: JavaMap, wanted: Value) =>
        map.entries().some(({ value }) => areEqual(value, wanted)),
      'def get(def)': (map: JavaMap, key: Value) => map.get(key),
      'def getOrDefault(def, def)': (map: JavaMap, key: Value, fallback: Value) =>
        map.get(key) ?? (map.has(key) ? null : fallback),
      'def put(def, def)': (map: JavaMap, key: Value, value: Value) => map.put(key, value),
      'void putAll(Map)': putAll,
      'def putIfAbsent(def, def)': (map: JavaMap, key: Value, value: Value) => map.get(key) ?? map.put(key, value),
      'def replace(def, def)': (map: JavaMap, key: Value, value: Value) => (map.has(key) ? map.put(key, value) : null),
      'def remove(def)': (map: JavaMap, key: Value) => map.remove(key),
      'void clear()': (map: JavaMap) => {
        for (const { name } of map.entries()) map.remove(name)
      },
      'Set keySet()': (map: JavaMap) => new MapView('Set', map, 'keys'),
      'Set entrySet()': (map: JavaMap) => new MapView('Set', map, 'entries'),
      'Collection values()': (map: JavaMap) => new MapView('Collection', map, 'values'),
      'void forEach(Function)': (map: JavaMap, action: Lambda) => {
        for (const { name, value } of map.entries()) action.call(name, value)
      },
      'void replaceAll(Function)': (map: JavaMap, change: Lambda) => {
        for (const entry of map.entries()) entry.value = change.call(entry.name, entry.value)
      },
      'def compute(def, Function)': (map: JavaMap, key: Value, change: Lambda) =>
        store(map, key, change.call(key, map.get(key))),
      'def computeIfAbsent(def, Function)': (map: JavaMap, key: Value, create: Lambda) =>
        map.get(key) ?? store(map, key, create.call(key)),
      'def computeIfPresent(def, Function)': (map: JavaMap, key: Value, change: Lambda) =>
        map.get(key) === null ? null : store(map, key, change.call(key, map.get(key))),
      'def merge(def, Object, Function)': (map: JavaMap, key: Value, value: Value, join: Lambda) =>
        store(map, key, map.get(key) === null ? value : join.call(map.get(key), value)),
    },
  },
  HashMap: mapClass('HashMap', 'Map'),
  LinkedHashMap: mapClass('LinkedHashMap', 'HashMap'),
  TreeMap: { parents: ['Map'], statics: { 'TreeMap new()': () => new JavaMap('TreeMap') } },
  'Map.Entry': {
    methods: {
      'def getKey()': (entry: MapEntry) => entry.name,
      'def getValue()': (entry: MapEntry) => entry.value,
      'def setValue(def)': (entry: MapEntry, value: Value) => {
        const previous = entry.value
        entry.value = value
        return previous
      },
    },
    statics: {
      'Comparator comparingByKey()': comparingBy('name'),
      'Comparator comparingByValue()': comparingBy('value'),
    },
  },
}
