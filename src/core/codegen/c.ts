/** C99 that needs only libm. */
import {
  commentLines,
  indent,
  mentions,
  tableLines,
  type Code,
  type Language,
  type Routine,
  type Table,
} from './language.ts'

const TYPES = { real: 'double', whole: 'long' }
const PARAMETERS = { x: 'const double *x', entry: 'long entry' }

function comment(paragraphs: string[]): Code {
  // Text must neither end the comment, nor open one, nor form a trigraph, nor splice lines.
  const lines = commentLines(paragraphs).map((line) =>
    line.replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ').replace(/\\$/, '\\.'),
  )
  if (lines.length === 1) return [`/* ${lines[0]} */`]
  return ['/*', ...lines.map((line) => ` * ${line}`.trimEnd()), ' */']
}

function table(entry: Table): Code {
  const { name, type, values } = entry
  const fits = (most: number): boolean => values.every((value) => Math.abs(value) <= most)
  const whole = fits(127) ? 'signed char' : fits(32767) ? 'short' : 'int_least32_t'
  return [
    ...comment([entry.comment]),
    `static const ${type === 'real' ? 'double' : whole} ${name}[${values.length}] = {`,
    ...indent(tableLines(entry)),
    '};',
    '',
  ]
}

const signature = ({ name, takes, gives }: Routine): string =>
  gives === 'command'
    ? `static void ${name}(${PARAMETERS[takes]}, double *u)`
    : `static ${TYPES[gives]} ${name}(${PARAMETERS[takes]})`

function definition(head: string, body: Code): Code {
  const unused = ['x', 'u'].filter((name) => head.includes(`*${name}`) && !mentions(body, name))
  return [head, '{', ...indent([...unused.map((name) => `(void)${name};`), ...body]), '}', '']
}

const block = (head: string, body: Code): Code => [`${head} {`, ...indent(body), '}']

export const C: Language = {
  notANumber: 'NAN',
  infinity: 'INFINITY',
  and: '&&',
  or: '||',
  usage: () =>
    'int basin_control(const double *x, double *u) writes the command u and returns 1 when the state x is in the domain. Outside it, or when x holds a NaN, it returns 0 and leaves u alone. It keeps no state and allocates nothing. Compile it as C99 with 64-bit doubles, without -ffast-math and with -ffp-contract=off, and link with -lm.',
  at: (array, index) => `${array}[${index}]`,
  call: (name, ...operands) => `${name === 'abs' ? 'fabs' : name}(${operands.join(', ')})`,
  divide: null,
  quotient: (a, b) => `${a} / ${b}`,
  remainder: (a, b) => `${a} % ${b}`,

  declare: (type, name, value) => `${TYPES[type]} ${name} = ${value};`,
  declareArray: (name, values) => `double ${name}[${values.length}] = {${values.join(', ')}};`,
  assign: (target, value) => `${target} = ${value};`,
  increase: (target, value) => `${target} += ${value};`,
  when(condition, then, otherwise) {
    if (!otherwise && then.length === 1) return [`if (${condition}) ${then[0]}`]
    const rest = otherwise ? block('} else', otherwise) : ['}']
    return [`if (${condition}) {`, ...indent(then), ...rest]
  },
  unless: (conditions, then) => C.when(`!(${conditions.join(' && ')})`, then),
  whilst: (condition, body) => block(`while (${condition})`, body),
  count: (index, times, body) =>
    block(`for (long ${index} = 0; ${index} < ${times}; ${index}++)`, body),
  command: (routine, argument) => `${routine}(${argument}, u);`,
  accept: ['return 1;'],
  refuse: ['return 0;'],

  file: ({ header, body, routines }) =>
    [
      ...comment(header),
      '#include <float.h>',
      '#include <math.h>',
      '#include <stdint.h>',
      '',
      '#if DBL_MANT_DIG < 53',
      '#error "This controller needs 64-bit doubles."',
      '#endif',
      '',
      'int basin_control(const double *x, double *u);',
      ...routines.map((routine) => `${signature(routine)};`),
      '',
      ...definition('int basin_control(const double *x, double *u)', body),
      ...routines.flatMap((routine) => [
        ...routine.tables.flatMap(table),
        ...comment([routine.comment]),
        ...definition(signature(routine), [
          ...routine.body,
          ...(routine.gives === 'command' ? [] : ['return result;']),
        ]),
      ]),
    ].join('\n'),
}
