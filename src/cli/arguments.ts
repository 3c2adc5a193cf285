/** Parses a command line against a command's declared operands and flags. */

import { parseArgs } from 'node:util';
import { XmlTapeError } from '../support/errors.js';
import { nearest } from '../support/spelling.js';

/** The least value of `--buffer-pages`. */
export const FEWEST_BUFFER_PAGES = 4;

import type { ExitStatus, Output } from './output.js';

export interface Flag {
  name: string;
  short?: string;
  /** The value's placeholder in help. A flag without one is a switch. Only a `TEXT` value may be empty. */
  value?: string;
  choices?: readonly string[];
  /** Forbids operands after this flag, because the user might mean them as more values of the flag. */
  isLast?: boolean;
  help: string;
}

export interface Syntax {
  name: string;
  /** The operands as help shows them. A last one with `...` takes one or more arguments, and in brackets is optional. */
  operands: readonly string[];
  flags: readonly Flag[];
}

export const helpFlag: Flag = { name: 'help', short: 'h', help: 'show this help' };

export function usageLine({ name, operands }: Syntax): string {
  return `xmltape ${name} ${operands.join(' ')}`;
}

export function usageError(problem: string, syntax?: Syntax): XmlTapeError {
  const advice = syntax
    ? `Usage: ${usageLine(syntax)}\nSee 'xmltape ${syntax.name} --help'.`
    : "See 'xmltape --help'.";
  return new XmlTapeError('INVALID_ARGUMENT', `${problem}\n${advice}`);
}

export function unknownName(kind: string, name: string, known: readonly string[]): string {
  const guess = nearest(name, known);
  const advice = guess ? `Did you mean '${guess}'?` : `Choose from ${known.join(', ')}.`;
  return `unknown ${kind} '${name}'. ${advice}`;
}

/** A parsed command line. If a flag is repeated, its last value counts, except in `strings` and `pairs`. */
export class Arguments {
  constructor(
    private readonly syntax: Syntax,
    readonly operands: readonly string[],
    private readonly values: ReadonlyMap<string, readonly string[]>,
  ) {}

  has(flag: string): boolean {
    return this.values.has(flag);
  }

  string(flag: string): string | undefined {
    return this.values.get(flag)?.at(-1);
  }

  strings(flag: string): readonly string[] {
    return this.values.get(flag) ?? [];
  }

  integer(flag: string, least = 0): number | undefined {
    const text = this.string(flag);
    if (text === undefined) return undefined;
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    throw this.error(`--${flag} takes a whole number of at least ${least}, not '${text}'`);
  }

  /** Returns every `key=value` given to a flag. A value may contain more equals signs. */
  pairs(flag: string): Record<string, string> {
    const entries = this.strings(flag).map((pair) => {
      const equals = pair.indexOf('=');
      if (equals > 0) return [pair.slice(0, equals), pair.slice(equals + 1)];
      const form = this.syntax.flags.find(({ name }) => name === flag)?.value;
      throw this.error(`--${flag} takes ${form}, not '${pair}'`);
    });
    return Object.fromEntries(entries);
  }

  /** Returns which of some mutually exclusive flags was given. The first is the default. */
  oneOf<Name extends string>(flags: readonly Name[]): Name {
    const given = flags.filter((flag) => this.has(flag));
    if (given.length > 1) throw this.error(`--${given[0]} and --${given[1]} cannot be used together`);
    return given[0] ?? flags[0];
  }

  error(problem: string): XmlTapeError {
    return usageError(problem, this.syntax);
  }
}

/** Tells flags from operands that start with a minus, such as the queries `-1 + 2` and `-sum(//a)`. */
function looksLikeFlag(arg: string, flags: readonly Flag[]): boolean {
  if (/^(--|-[a-z]|--[a-z][\w-]*(=.*)?)$/is.test(arg)) return true;
  return flags.some(
    ({ short, value }) => short && (value ? arg.startsWith(`-${short}`) : arg === `-${short}`),
  );
}

function checkValue({ name, value: form, choices }: Flag, value: string | undefined, syntax: Syntax): void {
  if (!form && value !== undefined) throw usageError(`--${name} takes no value`, syntax);
  if (form && (form === 'TEXT' ? value === undefined : !value))
    throw usageError(`--${name} needs a value: --${name} ${form}`, syntax);
  if (value && choices && !choices.includes(value))
    throw usageError(unknownName(name, value, choices), syntax);
}

function checkOperands(operands: readonly string[], syntax: Syntax, flagNames: readonly string[]): void {
  const expected = syntax.operands;
  const missing = expected[operands.length];
  if (missing && !missing.startsWith('[')) throw usageError(`missing ${missing}`, syntax);
  if (operands.length <= expected.length || expected.at(-1)?.includes('...')) return;
  // An extra operand of a search that starts with a minus is more likely an excluded word than a flag.
  if (expected.includes('<words>')) {
    const problem = `unexpected argument '${operands[expected.length]}'. Put the whole search in quotes.`;
    throw usageError(problem, syntax);
  }
  const mistypedFlag = operands.find((operand) => /^-[a-z][\w-]*$/i.test(operand));
  if (mistypedFlag) throw usageError(unknownName('flag', mistypedFlag, flagNames), syntax);
  const advice = expected.some((operand) => /<(xpath|sparql|query)>/.test(operand))
    ? ' Put the whole query in quotes.'
    : '';
  // cmd.exe splits a query in single quotes at its spaces.
  const keptQuotes = operands.some((operand) => operand.startsWith("'")) && operands.at(-1)?.endsWith("'");
  const quotes = advice && keptQuotes ? ' In cmd.exe, they must be double quotes.' : '';
  throw usageError(`unexpected argument '${operands[expected.length]}'.${advice}${quotes}`, syntax);
}

export function parseArguments(syntax: Syntax, argv: readonly string[]): Arguments {
  const flags = [...syntax.flags, helpFlag];
  const flagNames = flags.map(({ name }) => `--${name}`);
  // parseArgs would split `-1 + 2` into short flags, so it sees only the flags. The rest is read by index.
  const masked = argv.map((arg) => (looksLikeFlag(arg, flags) ? arg : ''));
  const options = Object.fromEntries(
    flags.map(({ name, short, value }) => [
      name,
      { type: value ? ('string' as const) : ('boolean' as const), ...(short && { short }) },
    ]),
  );
  const operands: string[] = [];
  const values = new Map<string, string[]>();
  for (const token of parseArgs({ args: masked, options, strict: false, tokens: true }).tokens) {
    if (token.kind === 'positional') {
      const last = flags.find(({ name, isLast }) => isLast && values.has(name));
      if (last)
        throw usageError(
          `--${last.name} takes one ${last.value} and goes after the operands. Repeat it for several.`,
          syntax,
        );
      operands.push(argv[token.index]);
    }
    if (token.kind !== 'option') continue;
    const flag = flags.find(({ name }) => name === token.name);
    if (!flag) throw usageError(unknownName('flag', token.rawName, flagNames), syntax);
    const valueFollows = flag.value && masked[token.index + 1] === '';
    const value = token.inlineValue ? token.value : valueFollows ? argv[token.index + 1] : undefined;
    checkValue(flag, value, syntax);
    values.set(flag.name, [...(values.get(flag.name) ?? []), value ?? '']);
  }
  if (!values.has('help')) checkOperands(operands, syntax, flagNames);
  return new Arguments(syntax, operands, values);
}

/** Describes a command for parsing and for help. Its code is loaded only when it runs. */
export interface Command extends Syntax {
  summary: string;
  details: string;
  /** Example command lines, without the leading `xmltape`. */
  examples: readonly string[];
  load(): Promise<{ run(args: Arguments, output: Output): Promise<ExitStatus> }>;
}
