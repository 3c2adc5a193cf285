/** The functions that take a regular expression. */

import { expandReplacement, parseReplacement } from '../../../xsd/regex/replacement.js';
import { collapseSpace } from '../../atomic/lexical.js';
import { failure } from '../../model/errors.js';
import type { Sequence } from '../../model/items.js';
import { FN_NAMESPACE, type Namespaces, QName } from '../../model/names.js';
import type { Receiver } from '../../model/receiver.js';
import { TreeBuilder } from '../../nodes/tree-builder.js';
import { reserveItems } from '../../runtime/sequences.js';
import { describeItem } from '../../values/describe.js';
import { type Call, contextual, type Definition } from '../definition.js';
import { compilePattern } from './pattern.js';

type Offsets = readonly [start: number, end: number];

const TOKENS_PER_CHECK = 2 ** 16;
const NO_NAMESPACES: Namespaces = new Map();
const RESULT = new QName(FN_NAMESPACE, 'analyze-string-result', 'fn');
const MATCH = new QName(FN_NAMESPACE, 'match', 'fn');
const NON_MATCH = new QName(FN_NAMESPACE, 'non-match', 'fn');
const GROUP = new QName(FN_NAMESPACE, 'group', 'fn');
const GROUP_NUMBER = new QName('', 'nr');

function matches({ context }: Call, text: string | undefined, source: string, flags = ''): boolean {
  return compilePattern(source, flags).test(text ?? '', context.execution.guard);
}

function replace(
  { context }: Call,
  input: string | undefined,
  source: string,
  replacement: string,
  flags = '',
): string {
  const text = input ?? '';
  const pattern = compilePattern(source, flags);
  const parts = parseReplacement(replacement, pattern.groupParents.length - 1, flags);
  if ('stray' in parts)
    throw failure(
      'FORX0004',
      `the replacement, ${describeItem(replacement)}, has a stray "${parts.stray}"`,
      'Write $1 for the first group, \\$ for a dollar sign and \\\\ for a backslash.',
    );
  let result = '';
  let copied = 0;
  pattern.forEachMatch(text, context.execution.guard, (start, end, groups) => {
    result += text.slice(copied, start) + expandReplacement(parts, text.slice(start, end), groups);
    copied = end;
  });
  return result + text.slice(copied);
}

function tokenize(call: Call, text = '', source?: string, flags = ''): string[] {
  if (source === undefined) return tokenize(call, collapseSpace(text), ' ');
  const tokens: string[] = [];
  let from = 0;
  const { guard } = call.context.execution;
  compilePattern(source, flags).forEachMatch(text, guard, (start, end) => {
    if (tokens.push(text.slice(from, start)) % TOKENS_PER_CHECK === 0) reserveItems(guard, tokens.length);
    from = end;
  });
  if (text !== '') tokens.push(text.slice(from));
  return tokens;
}

function analyzeString({ context }: Call, input: string | undefined, source: string, flags = ''): Sequence {
  const text = input ?? '';
  const { statics, guard } = context.execution;
  const pattern = compilePattern(source, flags);
  const found: (readonly (Offsets | undefined)[])[] = [];
  pattern.forEachMatch(
    text,
    guard,
    (start, end, groups) => found.push(groups?.indices ?? [[start, end]]),
    true,
  );

  const out = new TreeBuilder(statics);
  let written = 0;
  const writeTextUpTo = (end: number): void => {
    if (end > written) out.text(text.slice(written, end));
    written = end;
  };
  const writeNonMatchUpTo = (end: number): void => {
    if (end > written) writeElement(out, NON_MATCH, () => writeTextUpTo(end));
  };
  const writeGroup = (groups: readonly (Offsets | undefined)[], group: number): void => {
    const offsets = groups[group];
    if (!offsets) return;
    guard.tick();
    if (group === 0) writeNonMatchUpTo(offsets[0]);
    else writeTextUpTo(offsets[0]);
    writeElement(out, group === 0 ? MATCH : GROUP, () => {
      if (group > 0) out.attribute(GROUP_NUMBER, String(group));
      for (let inner = group + 1; inner < groups.length; inner++)
        if (pattern.groupParents[inner] === group) writeGroup(groups, inner);
      writeTextUpTo(offsets[1]);
    });
  };
  writeElement(out, RESULT, () => {
    for (const groups of found) writeGroup(groups, 0);
    writeNonMatchUpTo(text.length);
  });
  return out.items;
}

function writeElement(out: Receiver, name: QName, writeContent: () => void): void {
  out.startElement(name, NO_NAMESPACES);
  writeContent();
  out.endElement();
}

export const REGEX_FUNCTIONS: readonly Definition[] = [
  contextual('fn:matches(xs:string?, xs:string, [xs:string]) as xs:boolean', matches),
  contextual('fn:replace(xs:string?, xs:string, xs:string, [xs:string]) as xs:string', replace),
  contextual('fn:tokenize(xs:string?, [xs:string], [xs:string]) as xs:string*', tokenize),
  contextual(
    'fn:analyze-string(xs:string?, xs:string, [xs:string]) as element(fn:analyze-string-result)',
    analyzeString,
    {
      isImpure: true,
    },
  ),
];
