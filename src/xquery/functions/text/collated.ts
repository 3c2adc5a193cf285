/** The functions that compare strings, or look for one in another, under a collation. */

import type { Anchor, Collation, Match } from '../../atomic/collations/collation.js';
import { collapseSpace } from '../../atomic/lexical.js';
import { spellAtomic } from '../../atomic/spell.js';
import { XS } from '../../model/atomic-types.js';
import { type Atomic, Boxed } from '../../model/items.js';
import { rulesOf } from '../../runtime/rules.js';
import { type Call, contextual, type Definition, pure } from '../definition.js';

function collationOf({ context }: Call, uri: string | undefined): Collation {
  return rulesOf(context.execution, uri).collation;
}

function find(call: Call, anchor: Anchor, text = '', needle = '', uri?: string): Match | undefined {
  return collationOf(call, uri).find(text, needle, anchor, call.context.execution.guard);
}

function defineTest(name: string, anchor: Anchor): Definition {
  return contextual(
    `fn:${name}(xs:string?, xs:string?, [xs:string]) as xs:boolean`,
    (call, text?: string, needle?: string, uri?: string) =>
      find(call, anchor, text, needle, uri) !== undefined,
  );
}

function substringBefore(call: Call, text = '', needle?: string, uri?: string): string {
  return text.slice(0, find(call, 'anywhere', text, needle, uri)?.start ?? 0);
}

function substringAfter(call: Call, text = '', needle?: string, uri?: string): string {
  return text.slice(find(call, 'anywhere', text, needle, uri)?.end ?? text.length);
}

function containsToken(call: Call, texts: readonly Atomic[], token: string, uri?: string): boolean {
  const collation = collationOf(call, uri);
  const wanted = collapseSpace(token);
  if (wanted === '') return false;
  for (const text of texts) {
    for (const [word] of spellAtomic(text).matchAll(/[^ \t\r\n]+/g)) {
      call.context.execution.guard.tick();
      if (collation.compare(word, wanted) === 0) return true;
    }
  }
  return false;
}

function compare(call: Call, a?: string, b?: string, uri?: string): bigint | undefined {
  const collation = collationOf(call, uri);
  return a === undefined || b === undefined ? undefined : BigInt(Math.sign(collation.compare(a, b)));
}

/** UTF-8 keeps the order of code points, so the bytes compare as the keys do. */
function collationKey(call: Call, text: string, uri?: string): Atomic {
  return new Boxed('binary', XS.base64Binary, new TextEncoder().encode(collationOf(call, uri).key(text)));
}

export const COLLATED_FUNCTIONS: readonly Definition[] = [
  defineTest('contains', 'anywhere'),
  defineTest('starts-with', 'start'),
  defineTest('ends-with', 'end'),
  contextual('fn:substring-before(xs:string?, xs:string?, [xs:string]) as xs:string', substringBefore),
  contextual('fn:substring-after(xs:string?, xs:string?, [xs:string]) as xs:string', substringAfter),
  contextual('fn:contains-token(xs:string*, xs:string, [xs:string]) as xs:boolean', containsToken),
  contextual('fn:compare(xs:string?, xs:string?, [xs:string]) as xs:integer?', compare),
  pure('fn:codepoint-equal(xs:string?, xs:string?) as xs:boolean?', (a?: string, b?: string) =>
    a === undefined || b === undefined ? undefined : a === b,
  ),
  contextual('fn:collation-key(xs:string, [xs:string]) as xs:base64Binary', collationKey),
  contextual(
    'fn:default-collation() as xs:string',
    ({ context }) => context.execution.statics.defaultCollation,
  ),
];
