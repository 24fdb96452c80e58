import type { Names, Person, Role } from '../person.js'

/** The teachers, or the students. Every write is seen by the next read. */
export interface People {
  get(id: string): Promise<Person | undefined>
  /** In the order of ids, from the first one after `after`. */
  list(after: string, limit: number): Promise<Person[]>
  /** Adds each person, or overwrites the one with that id, who keeps the time of creation. */
  save(people: Person[]): Promise<void>
  /** Changes only what is given, so two changes at once to different names both hold. It never adds a person. */
  update(id: string, changes: Partial<Names> & { updated: Date }): Promise<Person | undefined>
  /** Whether there was such a person. */
  delete(id: string): Promise<boolean>
}

export interface Store extends Record<Role, People> {
  close(): Promise<void>
}
