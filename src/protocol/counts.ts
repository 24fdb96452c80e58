export function formatCount(count: number): string {
  return count.toLocaleString('en-US')
}

/** "1 record", "5,000 records". */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`
}
