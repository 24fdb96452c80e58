import { Decimal128 } from 'mongodb'
import { expect, test } from 'vitest'
import { shortDecimal } from '../../src/sync/mongodb/short-decimal.js'
import { Random } from '../support/random.js'

test('a decimal of up to 15 digits is the number that its text is', () => {
  const random = new Random(1)
  for (let round = 0; round < 2000; round++) {
    const digits = random.list(random.between(1, 15), () => random.below(10)).join('')
    const text = `${random.pick(['', '-'])}${digits}E-${random.below(23)}`
    expect(shortDecimal(new Decimal128(text).bytes), text).toBe(Number(text))
  }
})

test.each(['NaN', 'Infinity', '-Infinity', '1E+1', '1E-23', '1234567890123456', '9'.repeat(34)])(
  '%s is left to the driver',
  (text) => expect(shortDecimal(new Decimal128(text).bytes)).toBeUndefined(),
)
