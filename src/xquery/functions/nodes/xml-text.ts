/** The functions that parse and serialise XML (F&O 3.1, section 14.7). */

import type { Item, Sequence } from '../../model/items.js';
import { parseDocument, parseFragment } from '../../nodes/parse-xml.js';
import { givenParameters } from '../../serialize/given-parameters.js';
import { serialize } from '../../serialize/serializer.js';
import { contextual, type Definition } from '../definition.js';

export const XML_TEXT_FUNCTIONS: readonly Definition[] = [
  contextual(
    'fn:parse-xml(xs:string?) as document-node(element(*))?',
    ({ context: { execution } }, text: string | undefined) =>
      text === undefined ? undefined : parseDocument(text, execution.statics, execution.guard),
    { isImpure: true },
  ),
  contextual(
    'fn:parse-xml-fragment(xs:string?) as document-node()?',
    ({ context: { execution } }, text: string | undefined) =>
      text === undefined ? undefined : parseFragment(text, execution.statics, execution.guard),
    { isImpure: true },
  ),
  contextual(
    'fn:serialize(item()*, [item()?]) as xs:string',
    ({ context: { execution } }, items: Sequence, parameters?: Item) =>
      serialize(items, givenParameters(parameters), execution.statics, execution.guard),
  ),
];
