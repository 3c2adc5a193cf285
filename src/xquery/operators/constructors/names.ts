/** The names of computed constructors (XQuery 3.1, section 3.9.3). */

import { isNcName } from '../../../xml/names.js';
import { collapseSpace } from '../../atomic/lexical.js';
import { failure } from '../../model/errors.js';
import { type Atomic, typeOfAtomic } from '../../model/items.js';
import { type Namespaces, QName, XML_NAMESPACE } from '../../model/names.js';

export const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';
const EXPANDED_NAME = /^Q\{([^{}]*)\}(.*)$/s;
const PLAIN_NAME = /^[A-Za-z_][\w.-]*$/;

export type NamedKind = 'element' | 'attribute';

/** Gives the text of a name that must be one string or untyped value. */
export function nameText(values: readonly Atomic[], what: string): string {
  if (values.length !== 1) {
    const found = values.length === 0 ? 'an empty sequence' : `${values.length} values`;
    throw failure('XPTY0004', `${what} must be one value, but is ${found}`);
  }
  const [value] = values;
  if (typeof value === 'string') return collapseSpace(value);
  if (typeof value === 'object' && (value.kind === 'string' || value.kind === 'untyped'))
    return collapseSpace(value.value);
  throw failure('XPTY0004', `${what} must be a string, but has the type ${typeOfAtomic(value)}`);
}

export function computedName(kind: NamedKind, values: readonly Atomic[], namespaces: Namespaces): QName {
  const [value] = values;
  if (values.length === 1 && typeof value === 'object' && value.kind === 'QName') return value.value;
  if (values.length === 1 && typeof value === 'string' && PLAIN_NAME.test(value))
    return new QName(kind === 'element' ? (namespaces.get('') ?? '') : '', value);
  const text = nameText(values, `the name of an ${kind}`);
  const expanded = EXPANDED_NAME.exec(text);
  if (expanded && isNcName(expanded[2])) return new QName(collapseSpace(expanded[1]), expanded[2]);
  const colon = text.indexOf(':');
  const prefix = text.slice(0, Math.max(colon, 0));
  const local = text.slice(colon + 1);
  if (!isNcName(local) || (colon >= 0 && !isNcName(prefix)))
    throw failure('XQDY0074', `"${text.slice(0, 60)}" is not a valid name for an ${kind}`);
  if (colon < 0) return new QName(kind === 'element' ? (namespaces.get('') ?? '') : '', local);
  const uri = prefix === 'xml' ? XML_NAMESPACE : namespaces.get(prefix);
  if (!uri) throw failure('XQDY0074', `the prefix of the name "${text}" is not declared`);
  return new QName(uri, local, prefix);
}

/** Refuses a name that XML reserves, and gives a prefix to a name that needs one. */
export function checkedName(kind: NamedKind, name: QName): QName {
  const { uri, local, prefix } = name;
  if (uri === '' && (kind === 'element' || local !== 'xmlns')) return name;
  if (kind === 'attribute' && uri === XML_NAMESPACE && prefix === '') return new QName(uri, local, 'xml');
  if (
    uri === '' ||
    uri === XMLNS_NAMESPACE ||
    prefix === 'xmlns' ||
    (prefix === 'xml') !== (uri === XML_NAMESPACE)
  ) {
    throw failure(
      kind === 'element' ? 'XQDY0096' : 'XQDY0044',
      `an ${kind} cannot be named ${name}${uri && ` in the namespace ${uri}`}, which XML reserves`,
    );
  }
  return kind === 'attribute' && prefix === '' ? new QName(uri, local, 'ns0') : name;
}
