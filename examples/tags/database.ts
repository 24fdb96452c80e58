import type { Sql } from '../plumbing/sql.js'

export interface Tag {
  tag_id: number
  name: string
}

const DIALECTS = {
  postgres: {
    schema: [
      `create table if not exists tags (
        tag_id bigint generated always as identity primary key,
        name varchar(40) not null unique,
        indexed boolean not null default false)`,
      'create index if not exists tags_unindexed on tags (tag_id) where not indexed',
      `create table if not exists entity_tags (
        link_id bigint generated always as identity primary key,
        entity_id bigint not null,
        tag_id bigint not null references tags,
        unique (entity_id, tag_id))`,
    ],
    unlessPresent: 'on conflict do nothing',
  },
  mysql: {
    schema: [
      // MySQL's default collation would take "Go" for "go", "café" for "cafe", and in MariaDB any emoji for any other.
      `create table if not exists tags (
        tag_id bigint auto_increment primary key,
        name varchar(40) character set utf8mb4 collate utf8mb4_bin not null unique,
        indexed boolean not null default false,
        index (indexed))`,
      `create table if not exists entity_tags (
        link_id bigint auto_increment primary key,
        entity_id bigint not null,
        tag_id bigint not null,
        unique (entity_id, tag_id),
        foreign key (tag_id) references tags (tag_id))`,
    ],
    unlessPresent: 'on duplicate key update tag_id = tag_id',
  },
}

/** The truth. Its unique keys settle every race: all callers insert, one row stays, and all read that row back. */
export class TagDatabase {
  static async open(sql: Sql): Promise<TagDatabase> {
    const { schema, unlessPresent } = DIALECTS[sql.dialect]
    for (const statement of schema) await sql.run(statement)
    return new TagDatabase(sql, unlessPresent)
  }

  private constructor(
    private readonly sql: Sql,
    private readonly unlessPresent: string,
  ) {}

  /** A new tag is committed as not `indexed`, so the one write also records that search has yet to get it. */
  async findOrCreate(name: string): Promise<Tag> {
    const find = async () => (await this.sql.run<Tag>('select tag_id, name from tags where name = ?', name)).rows[0]
    const existing = await find()
    if (existing) return existing
    await this.sql.run(`insert into tags (name) values (?) ${this.unlessPresent}`, name)
    const created = await find()
    if (!created) throw new Error(`The database did not keep the name "${name}" as it was given.`)
    return created
  }

  /** The link's id, or undefined if there is no such tag. */
  async link(entityId: number, tagId: number): Promise<number | undefined> {
    const tag = await this.sql.run('select 1 from tags where tag_id = ?', tagId)
    if (tag.rows.length === 0) return undefined
    const insert = `insert into entity_tags (entity_id, tag_id) values (?, ?) ${this.unlessPresent}`
    await this.sql.run(insert, entityId, tagId)
    const select = 'select link_id from entity_tags where entity_id = ? and tag_id = ?'
    const { rows } = await this.sql.run<{ link_id: number }>(select, entityId, tagId)
    return rows[0]?.link_id
  }

  async tagsOf(entityId: number): Promise<Tag[]> {
    const select = 'select tag_id, name from entity_tags join tags using (tag_id) where entity_id = ? order by link_id'
    return (await this.sql.run<Tag>(select, entityId)).rows
  }

  async someUnindexed(): Promise<Tag[]> {
    return (await this.sql.run<Tag>('select tag_id, name from tags where indexed = false limit 1000')).rows
  }

  async countIndexed(): Promise<number> {
    const { rows } = await this.sql.run<{ total: number }>('select count(*) as total from tags where indexed = true')
    return rows[0]?.total ?? 0
  }

  async markIndexed({ tag_id }: Tag): Promise<void> {
    await this.sql.run('update tags set indexed = true where tag_id = ?', tag_id)
  }

  async markAllUnindexed(): Promise<void> {
    await this.sql.run('update tags set indexed = false')
  }
}
