import type { World } from './world.js'

// Painless as applications write it, over the fields of scripted-fields.ts.

const PARAMETERS = { factor: 1.5, step: 3, tag: 'red', tags: ['red', 'blue'], rates: { red: 2, green: 0.5 } }

export const script = (source: string) => ({ source, params: PARAMETERS })

const orElse = (field: string, value: string, fallback: string) =>
  `(doc['${field}'].${value.length % 2 ? 'size() == 0' : 'empty'} ? ${fallback} : doc['${field}'].${value})`

function numberExpression(world: World, depth = 2): string {
  const { random } = world
  const inner = () => numberExpression(world, depth - 1)
  if (depth === 0 || random.chance(0.25)) {
    return random.pick([
      () => random.pick(['2', '7', '3L', '0.5', '2.5f', '2147483647', 'params.factor', "params['step']"]),
      () => orElse('count', 'value', '0'),
      () => orElse('price', 'value', '1.5'),
      () =>
        orElse(
          'when',
          `value.${random.pick(['year', 'getMonthValue()', 'dayOfWeekEnum.value', 'hour', 'toInstant().toEpochMilli()'])}`,
          '0',
        ),
      () => "doc['tags'].size()",
      () => `params.rates.getOrDefault(${textExpression(world, 0)}, 1)`,
    ])()
  }
  return random.pick([
    () => `(${inner()} ${random.pick([...'+-*'])} ${inner()})`,
    () => `(${inner()} ${random.pick([...'/%'])} ${random.pick(['2', '3L', '0.7', 'params.step'])})`,
    () => `Math.${random.pick(['abs', 'floor', 'ceil', 'round'])}(${inner()})`,
    () => `Math.${random.pick(['log1p', 'sqrt'])}(Math.abs(${inner()}))`,
    () => `Math.${random.pick(['min', 'max'])}(${inner()}, ${inner()})`,
    () => `((${random.pick(['int', 'long', 'double'])}) ${inner()})`,
    () => `(${condition(world, depth - 1)} ? ${inner()} : ${inner()})`,
    () => `${textExpression(world, depth - 1)}.${random.pick(['length()', "indexOf('e')"])}`,
  ])()
}

export function textExpression(world: World, depth = 2): string {
  const { random } = world
  const inner = () => textExpression(world, depth - 1)
  if (depth === 0) return random.pick(["'Light blue'", 'params.tag', orElse('label', 'value', "''")])
  return random.pick([
    () => `(${inner()} + ${random.pick([inner(), numberExpression(world, 0)])})`,
    () =>
      `${inner()}.${random.pick(['toUpperCase()', 'toLowerCase()', 'trim()', "replace('e', '-')", "splitOnToken(' ')[0]"])}`,
    () => `String.valueOf(${numberExpression(world, depth - 1)})`,
    () => "String.join('/', doc['tags'])",
    () =>
      orElse(
        'when',
        random.pick(['value.toString()', "value.plusDays(3).format(DateTimeFormatter.ofPattern('yyyy-MM-dd'))"]),
        "''",
      ),
  ])()
}

export function condition(world: World, depth = 2): string {
  const { random } = world
  const comparison = () =>
    `${numberExpression(world, depth)} ${random.pick(['<', '>=', '==', '!='])} ${numberExpression(world, 0)}`
  return random.pick([
    comparison,
    () => `${textExpression(world, depth)}.${random.pick(['contains', 'startsWith', 'endsWith', 'equals'])}('red')`,
    () => "doc['tags'].contains(params.tag)",
    () => `params.tags.contains(${textExpression(world, 0)})`,
    () => (depth > 0 ? `(!(${condition(world, depth - 1)}) ${random.pick(['&&', '||'])} ${comparison()})` : 'true'),
  ])()
}

/** A whole script that gives a number. */
export function numberScript(world: World): string {
  const number = () => numberExpression(world, 1)
  return world.random.pick([
    () => numberExpression(world),
    () => numberExpression(world),
    () => `double sum = 0; for (tag in doc['tags']) { sum += tag.length() * ${number()} } return sum`,
    () => `def total = ${number()}; for (int i = 0; i < params.step; i++) total += i; total`,
    () =>
      `int left = 40; while (left > 3) { left /= 3 } if (${condition(world, 1)}) { return left } return ${number()}`,
  ])()
}

const CHANGES = [
  'ctx._source.count = (ctx._source.count ?: 0) + params.step',
  'ctx._source.count++',
  'if (ctx._source.price != null) { ctx._source.price *= params.factor }',
  'if (ctx._source.tags == null) { ctx._source.tags = [] } ctx._source.tags.add(params.tag)',
  'ctx._source.tags?.removeIf(tag -> tag == params.tag)',
  'if (ctx._source.tags?.contains(params.tag) == true) { ctx._source.tags.remove(ctx._source.tags.indexOf(params.tag)) }',
  'ctx._source.tags = params.tags.stream().map(tag -> tag.toUpperCase()).collect(Collectors.toList())',
  "ctx._source.remove('label')",
  "ctx._source['label'] = ctx._source.label?.toUpperCase() + '-' + ctx._source.serial",
  "ctx._source.extra = ['rates': params.rates, 'half': 7 / 2, 'list': [1.5, 2.0]]",
  'for (entry in params.rates.entrySet()) { ctx._source[entry.getKey()] = entry.getValue() }',
  "if (!ctx._source.containsKey('price')) { ctx.op = 'noop' }",
  "if (ctx._source.count == 3) { ctx.op = 'delete' }",
]

export function updateScript({ random }: World) {
  return script(
    random
      .list(random.between(1, 2), () => random.pick(CHANGES))
      .reduce((all, next) => `${all}${all.endsWith('}') ? '' : ';'} ${next}`),
  )
}
