import { magnitudeOf } from '../../segment/vector/vector-column.js'
import { JavaArray } from '../runtime/containers.js'
import type { DocLookup, DocValues, VectorValues } from '../runtime/doc-values.js'
import type { Classes } from './java-class.js'

export const DOCUMENT_CLASSES: Classes = {
  Doc: {
    methods: {
      'def get(String)': (doc: DocLookup, name: string) => doc.field(name),
      'boolean containsKey(String)': (doc: DocLookup, name: string) => doc.has(name),
    },
  },
  ScriptDocValues: {
    parents: ['List'],
    methods: {
      'def getValue()': (values: DocValues) => values.at(0),
      'List getValues()': (values: DocValues) => values,
    },
  },
  DenseVectorScriptDocValues: {
    parents: ['ScriptDocValues'],
    methods: {
      'float[] getVectorValue()': (values: VectorValues) => new JavaArray('float', values.components()),
      'float getMagnitude()': (values: VectorValues) => magnitudeOf(values.vector()),
    },
  },
}
