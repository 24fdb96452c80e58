/** A word being stemmed, in the terms of the Snowball algorithms. A region is the offset at which it begins. */
export class SnowballWord {
  constructor(public text: string) {}

  /** The region after the first non-vowel that follows a vowel, from `from` on. */
  regionAfter(from: number, vowels: string): number {
    for (let place = from + 1; place < this.text.length; place++) {
      if (vowels.includes(this.text[place - 1]) && !vowels.includes(this.text[place])) return place + 1
    }
    return this.text.length
  }

  /** The longest of the suffixes that the word ends in, within the region. */
  longest(suffixes: readonly string[], region = 0): string | undefined {
    let found: string | undefined
    for (const suffix of suffixes)
      if (suffix.length > (found?.length ?? 0) && this.endsIn(suffix, region)) found = suffix
    return found
  }

  endsIn(suffix: string, region = 0): boolean {
    return this.text.length - suffix.length >= region && this.text.endsWith(suffix)
  }

  /** The character before a suffix that the word ends in. */
  before(suffix: string): string {
    return this.text[this.text.length - suffix.length - 1] ?? ''
  }

  /** Returns whether the word ended in the suffix, within the region. */
  replace(suffix: string, region: number, replacement = ''): boolean {
    if (!this.endsIn(suffix, region)) return false
    this.text = this.text.slice(0, -suffix.length) + replacement
    return true
  }
}
