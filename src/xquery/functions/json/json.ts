/** The functions that read and write JSON. */

import { spellAtomic } from '../../atomic/spell.js';
import { XS } from '../../model/atomic-types.js';
import { failure } from '../../model/errors.js';
import type { Atomic, FunctionItem, Sequence, XNode } from '../../model/items.js';
import type { ItemType, SequenceType } from '../../model/sequence-type.js';
import { TreeBuilder } from '../../nodes/tree-builder.js';
import type { XMap } from '../../values/maps.js';
import { type Call, contextual, type Definition, pure } from '../definition.js';
import { readChoice, readFlag, readOption } from '../structures/options.js';
import { type JsonRules, ValueBuilder, XmlBuilder } from './builders.js';
import { JsonReader } from './reader.js';
import { expandEscapes, normalizeEscapes } from './strings.js';
import { xmlToJson } from './xml-to-json.js';

const ONE_STRING: SequenceType = { item: { kind: 'atomic', type: XS.string }, occurrence: '1' };
const FALLBACK: ItemType = { kind: 'function', signature: { parameters: [ONE_STRING], result: ONE_STRING } };

/** The first of `policies` is the default for duplicate keys. */
function readRules(options: XMap | undefined, policies: readonly JsonRules['duplicates'][]): JsonRules {
  const duplicates = readChoice(options, 'duplicates', policies);
  const keepsEscapes = readFlag(options, 'escape');
  const fallback = readOption(options, 'fallback', FALLBACK) as FunctionItem | undefined;
  if (keepsEscapes && fallback)
    throw failure('FOJS0005', 'the option "fallback" cannot be given when "escape" is true');
  const replace = (written: string): string =>
    fallback ? spellAtomic(fallback.call([[written]])[0] as Atomic) : '\ufffd';
  const decode = keepsEscapes
    ? normalizeEscapes
    : (written: string): string => expandEscapes(written, replace);
  return { duplicates, keepsEscapes, decode };
}

function parseJson({ context }: Call, text: string | undefined, options?: XMap): Sequence | undefined {
  if (text === undefined) return undefined;
  const builder = new ValueBuilder(readRules(options, ['use-first', 'use-last', 'reject']));
  new JsonReader(text, builder, readFlag(options, 'liberal')).read(context.execution.guard);
  return builder.result;
}

function jsonToXml({ context }: Call, text: string | undefined, options?: XMap): Sequence | undefined {
  if (text === undefined) return undefined;
  const { statics, guard } = context.execution;
  const tree = new TreeBuilder(statics);
  const builder = new XmlBuilder(readRules(options, ['retain', 'use-first', 'reject']), tree);
  if (readFlag(options, 'validate'))
    throw failure('FOJS0004', 'json-to-xml() cannot validate against a schema');
  tree.startDocument();
  new JsonReader(text, builder, readFlag(options, 'liberal')).read(guard);
  tree.endDocument();
  return tree.items;
}

function jsonDoc(uri: string | undefined): undefined {
  if (uri === undefined) return undefined;
  throw failure(
    'FOUT1170',
    `json-doc() cannot read ${JSON.stringify(uri)}, because a query reads no file or address`,
    'Pass the text in a variable, and call parse-json() on it.',
  );
}

export const JSON_FUNCTIONS: readonly Definition[] = [
  contextual('fn:parse-json(xs:string?, [map(*)]) as item()?', parseJson),
  pure('fn:json-doc(xs:string?, [map(*)]) as item()?', jsonDoc),
  contextual('fn:json-to-xml(xs:string?, [map(*)]) as document-node()?', jsonToXml, { isImpure: true }),
  contextual(
    'fn:xml-to-json(node()?, [map(*)]) as xs:string?',
    ({ context }: Call, input: XNode | undefined, options?: XMap): string | undefined =>
      input && xmlToJson(input, readFlag(options, 'indent'), context.execution.guard),
  ),
];
