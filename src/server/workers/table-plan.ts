/** Turns what the user has chosen of a table into the arguments of an export, and into the same as a command. */

import { shellPath, shellWord } from '../../support/format.js';
import { Failure } from '../failure.js';
import type { Filter, TableChoice } from '../table-choice.js';

export type Field = readonly [name: string, xpath: string];

export interface TablePlan {
  /** The query with the filters as its predicates. */
  records: string;
  fields: readonly Field[];
  sort: string | undefined;
  descending: boolean;
}

const LITERAL_OR_URI = /"[^"]*"|'[^']*'|Q\{[^}]*\}/g;
const INNERMOST_PREDICATE = /\[[^[\]]*\]/g;
const PLAIN_PATH = /^[\p{L}\p{M}\p{N}_/@:*.-]*[\p{L}\p{M}\p{N}_*]$/u;

/** XPath 1.0 has no escapes, so a text with both kinds of quote is joined from pieces. */
function literal(text: string): string {
  if (!text.includes('"')) return `"${text}"`;
  if (!text.includes("'")) return `'${text}'`;
  return `concat("${text.replaceAll('"', `", '"', "`)}")`;
}

/** Puts an expression in parentheses, unless a predicate or a step can follow it as it is. */
export function asOperand(xpath: string): string {
  let bare = xpath.replace(LITERAL_OR_URI, '');
  for (let longer = ''; longer !== bare; ) [longer, bare] = [bare, bare.replace(INNERMOST_PREDICATE, '')];
  return PLAIN_PATH.test(bare) ? xpath : `(${xpath})`;
}

/** A default column is either a path or a call, such as `name()`, which gives one string for each record. */
export function isCall(field: string): boolean {
  return /^[\w-]+\(.*\)$/s.test(field);
}

export function predicateOf({ value, length }: Filter, field: string): string {
  if (value === undefined) return `[not(${field})]`;
  if (length === undefined) return `[${field} = ${literal(value)}]`;
  const test = (text: string): string =>
    `[starts-with(${text}, ${literal(value)}) and string-length(${text}) = ${length}]`;
  return isCall(field) || field === '.' ? test(field) : `[${asOperand(field)}${test('.')}]`;
}

export function fieldNamed(fields: readonly Field[], column: string): string {
  const field = fields.find(([name]) => name === column);
  if (field) return field[1];
  throw new Failure(
    'INVALID_ARGUMENT',
    `the table has no column '${column}'\nClick its path to start again.`,
  );
}

/** `all` are the default columns of `xpath` with no filter, so that a filter never changes the columns. */
export function planTable(xpath: string, all: readonly Field[], choice: TableChoice): TablePlan {
  const { show, hide, filters, sort } = choice;
  for (const name of [...show, ...(sort === undefined ? [] : [sort])]) fieldNamed(all, name);
  const fields = all.filter(([name]) => (show.length === 0 || show.includes(name)) && !hide.includes(name));
  if (fields.length === 0 && all.length > 0)
    throw new Failure('INVALID_ARGUMENT', 'every column is hidden\nShow at least one.');
  const predicates = filters.map((filter) => predicateOf(filter, fieldNamed(all, filter.column))).join('');
  return {
    records: predicates ? asOperand(xpath) + predicates : xpath,
    fields,
    sort,
    descending: sort !== undefined && choice.descending,
  };
}

export function commandOf(storePath: string, plan: TablePlan, file: string): string {
  const { records, fields, sort, descending } = plan;
  const words = [
    records,
    ...fields.flatMap(([name, xpath]) => [
      '--field',
      xpath.replace(/^@/, '') === name ? xpath : `${name}=${xpath}`,
    ]),
    ...(sort === undefined ? [] : ['--sort', sort]),
    ...(descending ? ['--descending'] : []),
    '-o',
    file,
  ];
  return `xmltape export ${shellPath(storePath)} ${words.map(shellWord).join(' ')}`;
}
