import { beforeAll, expect, test } from 'vitest'
import { type Environment, launcher, type Server } from '../plumbing/launch.js'

const HEADER = 'role,id,first_name,last_name,created,updated'
const TIMES = '2020-03-08T07:30:00.123Z,2021-11-07T06:30:00.000Z'

/** The same tests run on all four stores. */
export function schoolSuite(environment: () => Environment) {
  // A zone far from UTC shows any time that is stored as local.
  const { serve } = launcher('school', () => ({ TZ: 'Asia/Kolkata', ...environment() }))
  let server: Server
  beforeAll(async () => {
    server = await serve()
  })

  const get = async (path: string) => (await server.call('GET', `/api/${path}`)).body
  const create = async (role: string, first_name: string, last_name: string) =>
    (await server.call('POST', `/api/${role}`, { first_name, last_name })).body
  const upload = (roster: string | Buffer) => server.call('POST', '/api/roster.csv', roster)
  const search = (role: string, text: string) =>
    expect.poll(async () => (await get(`search/${role}?q=${text}`)).people.map(({ id }) => id), { timeout: 20_000 })

  test('a roster comes back as it went in, with its formulas disarmed', async () => {
    const rows = [
      `teacher,t1,'=SUM(A1),''+x,${TIMES}`,
      `student,B,"Jo, ""JJ""",O'Neil,${TIMES}`,
      `student,a,小明,王,${TIMES}`,
      `student,b,Zoë 🙂,'t Hooft,${TIMES}`,
    ]
    const roster = `${[HEADER, ...rows].join('\r\n')}\r\n`
    for (const _ of ['once', 'again']) expect((await upload(roster)).body).toEqual({ teachers: 1, students: 3 })
    expect(await get('roster.csv')).toBe(roster)
    expect(await get('teachers/t1')).toMatchObject({ first_name: '=SUM(A1)', last_name: "'+x" })
  })

  test('a list comes in pages, in the order of ids', async () => {
    expect(await get('students?limit=2')).toMatchObject({ people: [{ id: 'B' }, { id: 'a' }], next: 'a' })
    expect(await get('students?limit=2&after=a')).toMatchObject({ people: [{ id: 'b' }], next: null })
  })

  test('a roster as Excel saves it updates those it names, and adds the others', async () => {
    const roster = '\ufeffRole;First Name;Last Name;ID\nTeacher; Émile ;Borel;t1\n;;;\n\nstudent;Grace;Hopper;\n'
    expect((await upload(Buffer.from(roster, 'utf16le'))).body).toEqual({ teachers: 1, students: 1 })
    const teacher = await get('teachers/t1')
    expect(teacher).toMatchObject({ first_name: 'Émile', created: '2020-03-08T07:30:00.123Z' })
    expect(teacher.updated > '2024').toBe(true)
  })

  test.each([
    [`${HEADER}\nstudent,new,A,B,,\npupil,,C,D,,`, 'line 3: role must be teacher or student'],
    [`${HEADER}\nstudent,new,A,B,,\nstudent,new,C,D,,`, 'line 3: an earlier student has the id new too'],
    [`${HEADER}\nstudent,new,A,B,01/02/2024,`, 'line 2: created must be a time with its zone'],
    [`${HEADER}\nstudent,new,"A`, 'Quote Not Closed'],
    ['role,id,name\nstudent,new,A', 'has no first_name'],
    [`${HEADER},grade\nstudent,new,A,B,,,7`, 'the column "grade" is unknown'],
    [`${HEADER},,\nstudent,new,A,B,,,7,`, 'line 2: Unrecognized key: "column 7"'],
    [Buffer.from(`${HEADER}\nstudent,new,Zoë,B,,`, 'latin1'), 'CSV UTF-8'],
    ['', 'the roster is empty'],
  ])('a faulty roster is refused whole (%#)', async (roster, message) => {
    expect((await upload(roster)).body).toEqual({ status: 400, message: expect.stringContaining(message) })
    expect((await get('students/new')).status).toBe(404)
  })

  test.each(['teachers', 'students'])('%s are created, read, updated and deleted', async (role) => {
    const person = await create(role, ' Robert ', `'); drop table ${role}; -- ?`)
    const path = `/api/${role}/${person.id}`
    expect(person).toMatchObject({ first_name: 'Robert', updated: person.created })
    expect((await server.call('GET', path)).body).toEqual(person)

    await Promise.all([{ first_name: '$set' }, { last_name: '<b>' }].map((name) => server.call('PATCH', path, name)))
    const { body } = await server.call('GET', path)
    expect(body).toEqual({ ...person, first_name: '$set', last_name: '<b>', updated: expect.any(String) })
    expect(body.updated > person.updated).toBe(true)

    expect((await server.call('DELETE', path)).status).toBe(204)
    for (const [method, change] of [['PATCH', { first_name: 'Back' }], ['GET'], ['DELETE']]) {
      expect((await server.call(method, path, change)).body).toEqual({ status: 404, message: 'person not found' })
    }
  })

  test.each([
    ['POST', 'students', { first_name: 'Only' }, 'last_name is missing'],
    ['POST', 'students', { first_name: { $gt: '' }, last_name: 'B' }, 'first_name must be text'],
    ['POST', 'students', { first_name: 'x'.repeat(101), last_name: 'B' }, 'first_name must be 1 to 100 characters'],
    ['PATCH', 'students/a', { name: 'A' }, 'give first_name or last_name'],
    ['GET', 'students/a%20', undefined, 'id must be'],
    ['GET', 'students?limit=-1', undefined, 'limit must be a whole number'],
    ['GET', 'search/students', undefined, 'q is missing'],
  ])('bad input gets an error that names it (%#)', async (method, path, body, message) => {
    const reply = await server.call(method, `/api/${path}`, body)
    expect(reply.body).toEqual({ status: 400, message: expect.stringContaining(message) })
  })

  test('names are found by their start, with a typo, and in Chinese, and follow a change', async () => {
    const { id } = await create('teachers', 'Ada', 'Lovelace')
    for (const text of ['ada lovel', 'lovelase']) await search('teachers', text).toEqual([id])
    await search('students', '王小明').toEqual(['a'])
    await search('students', 'lovelace').toEqual([])

    await server.call('PATCH', `/api/teachers/${id}`, { last_name: 'King' })
    await search('teachers', 'king').toEqual([id])
    await search('teachers', 'lovelace').toEqual([])
  })

  test('a killed process loses nobody, from the store or from search', async () => {
    const { id } = await create('students', 'Emmy', 'Noether')
    await server.stop('SIGKILL')
    server = await serve()
    await search('students', 'noether').toEqual([id])
    expect(await server.stop()).toMatchObject({ code: 0, stderr: '' })
  })
}
