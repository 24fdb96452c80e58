/**
 * The value a `fraction` of the way through the numbers in rising order, or NaN if there are none. It reorders them.
 * @param centres Whether each number stands at the centre of an equal share of the way. If not, the ends have one each.
 */
export function quantile(numbers: Float64Array, fraction: number, centres: boolean): number {
  if (numbers.length === 0) return Number.NaN
  const last = numbers.length - 1
  const position = centres ? Math.min(Math.max(fraction * numbers.length - 0.5, 0), last) : fraction * last
  const rank = Math.floor(position)
  select(numbers, rank)
  if (position === rank) return numbers[rank]
  let next = Infinity
  for (let place = rank + 1; place < numbers.length; place++) if (numbers[place] < next) next = numbers[place]
  return numbers[rank] + (position - rank) * (next - numbers[rank])
}

/** Hoare's selection: puts at `rank` the number that sorting would, with none greater before it and none less after. */
function select(numbers: Float64Array, rank: number): void {
  let low = 0
  let high = numbers.length - 1
  while (low < high) {
    // A random pivot leaves no order of the input that is slow, and the result does not depend on it.
    const pivot = numbers[low + Math.floor(Math.random() * (high - low + 1))]
    let left = low
    let right = high
    while (left <= right) {
      while (numbers[left] < pivot) left++
      while (numbers[right] > pivot) right--
      if (left > right) break
      const held = numbers[left]
      numbers[left++] = numbers[right]
      numbers[right--] = held
    }
    if (right < rank) low = left
    if (rank < left) high = right
  }
}
