/** The functions that read the focus or the static context, and those that report errors and traces. */

import { spellAtomic } from '../atomic/spell.js';
import { XS } from '../model/atomic-types.js';
import { XQueryError } from '../model/errors.js';
import { anyUri, Boxed, EMPTY, isAtomic, type Sequence } from '../model/items.js';
import { ERR_NAMESPACE, QName } from '../model/names.js';
import { type Context, noFocus } from '../runtime/context.js';
import { describeItem } from '../values/describe.js';
import { type Call, contextual, type Definition, pure } from './definition.js';

const MOST_TRACED_ITEMS = 20;

function focusOf({ context }: Call, name: string): Context {
  if (context.item === undefined && !context.isWholeStore) throw noFocus(name);
  return context;
}

function raise(code?: Boxed<'QName'>, description?: string, value?: Sequence): never {
  const name = code?.value ?? new QName(ERR_NAMESPACE, 'FOER0000', 'err');
  const error = new XQueryError(name, description ?? 'the query called error()');
  error.value = value ?? EMPTY;
  throw error;
}

function trace({ context }: Call, items: Sequence, label?: string): Sequence {
  const shown = items
    .slice(0, MOST_TRACED_ITEMS)
    .map((item) => (isAtomic(item) ? spellAtomic(item) : describeItem(item)));
  if (items.length > shown.length) shown.push(`and ${items.length - shown.length} more`);
  const value = items.length === 1 ? shown[0] : `(${shown.join(', ')})`;
  context.execution.trace(label ? `${label.trimEnd()} ${value}` : value);
  return items;
}

function staticBaseUri({ context }: Call): Boxed<'anyURI'> | undefined {
  const { baseUri } = context.execution.statics;
  return baseUri === undefined ? undefined : anyUri(baseUri);
}

export const CONTEXT_FUNCTIONS: readonly Definition[] = [
  contextual('fn:position() as xs:integer', (call) => BigInt(focusOf(call, 'position()').position), {
    usesFocus: true,
  }),
  contextual('fn:last() as xs:integer', (call) => BigInt(focusOf(call, 'last()').size), { usesFocus: true }),
  contextual('fn:static-base-uri() as xs:anyURI?', staticBaseUri),
  pure('fn:default-language() as xs:language', () => new Boxed('string', XS.language, 'en')),
  pure('fn:error([xs:QName?], [xs:string], [item()*]) as item()*', raise, { isImpure: true }),
  contextual('fn:trace(item()*, [xs:string]) as item()*', trace, { isImpure: true }),
];
