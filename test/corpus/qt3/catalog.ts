/** Reads the test sets of the W3C's QT3 suite, and decides which cases apply. */

import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { SaxesParser } from 'saxes';

export interface Element {
  name: string;
  attributes: Record<string, string>;
  namespaces: Record<string, string>;
  children: Element[];
  text: string;
  /** The folder that the element's `file` is relative to. */
  folder: string;
}

export interface TestCase {
  /** The set's file without its ending, such as `fn/abs`. */
  set: string;
  name: string;
  query: string;
  environment: Element[];
  result: Element;
  /** Why the case does not apply, if it does not. */
  exclusion: string | undefined;
}

/** The values of each kind of dependency that xmltape satisfies. */
const SATISFIED: Record<string, RegExp> = {
  spec: /^XQ(10\+|30\+|31\+?)$/,
  feature:
    /^(higherOrderFunctions|serialization|collection-stability|arbitraryPrecisionDecimal|infoset-dtd|simple-uca-fallback|non_unicode_codepoint_collation|olson-timezone)$/,
  'xml-version': /^1\.0(:5\+)?$/,
  'xsd-version': /^1\.1$/,
  language: /^en$/,
  'default-language': /^en$/,
  limits: /^year_lt_0$/,
  'unicode-normalization-form': /^NFK?[CD]$/,
  'format-integer-sequence': /^[\u0661\u2460\u2474\u2488\u0391\u03b1\u4e00]$/,
};

export function readElement(file: string) {
  const folder = dirname(file);
  const open: Element[] = [{ name: '', attributes: {}, namespaces: {}, children: [], text: '', folder }];
  const parser = new SaxesParser({ position: false });
  parser.on('opentag', ({ name, attributes }) => {
    const parent = open[open.length - 1];
    const declared = Object.entries(attributes).filter(([key]) => key.startsWith('xmlns:'));
    const namespaces = {
      ...parent.namespaces,
      ...Object.fromEntries(declared.map(([key, uri]) => [key.slice(6), uri])),
    };
    const element = { name, attributes, namespaces, children: [], text: '', folder };
    parent.children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  const addText = (text: string) => {
    open[open.length - 1].text += text;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  const bytes = readFileSync(file);
  const isLatin = /^<\?xml[^>]*iso-8859-1/i.test(bytes.toString('latin1', 0, 80));
  parser.write(bytes.toString(isLatin ? 'latin1' : 'utf8')).close();
  return open[0].children[0];
}

export function named(elements: Element[], name: string) {
  return elements.filter((element) => element.name === name);
}

export function fileOf({ folder, attributes }: Element) {
  return attributes.file === undefined ? undefined : resolve(folder, attributes.file);
}

export function contentOf(element: Element) {
  const file = fileOf(element);
  return file ? readFileSync(file, 'utf8').replace(/^\ufeff/, '') : element.text;
}

export function descendants(elements: Element[]): Element[] {
  return elements.flatMap((element) => [element, ...descendants(element.children)]);
}

function unmetDependency(dependencies: Element[]) {
  for (const { attributes } of dependencies) {
    const { type, value, satisfied } = attributes;
    const isMet = value.split(' ').some((each) => SATISFIED[type]?.test(each));
    if (isMet === (satisfied !== 'false')) continue;
    if (type === 'spec') return 'it is for XPath or an earlier XQuery';
    return `it ${isMet ? 'rules out' : 'needs'} ${type === 'feature' ? value : `${type} ${value}`}`;
  }
  return undefined;
}

function missingFile(elements: Element[]) {
  const all = descendants(elements);
  if (all.some(({ name }) => name === 'module')) return 'it needs a module from a file';
  if (all.some(({ name }) => name === 'resource'))
    return 'it needs a text or JSON file, and a query reads none';
  const files = all.flatMap((element) => fileOf(element) ?? []);
  return files.every((file) => existsSync(file))
    ? undefined
    : 'it needs a file that is not in our part of the suite';
}

/** Lists the cases of the sets whose names pass `isWanted`. */
export function readCases(root: string, isWanted: (set: string) => boolean): TestCase[] {
  const catalog = readElement(join(root, 'catalog.xml')).children;
  return named(catalog, 'test-set').flatMap(({ attributes: { file } }) => {
    const set = file.replace(/\.xml$/, '');
    if (!isWanted(set) || !existsSync(join(root, file))) return [];
    const inSet = readElement(join(root, file)).children;
    const shared = named([...inSet, ...catalog], 'environment');
    const setDependencies = named(inSet, 'dependency');
    return named(inSet, 'test-case').map(({ attributes: { name }, children }) => {
      const [own] = named(children, 'environment');
      const { ref } = own?.attributes ?? {};
      const environment =
        (ref ? shared.find(({ attributes }) => attributes.name === ref) : own)?.children ?? [];
      const exclusion =
        unmetDependency([...setDependencies, ...named(children, 'dependency')]) ??
        missingFile([...environment, ...children]);
      const query = exclusion ? '' : contentOf(named(children, 'test')[0]);
      return { set, name, query, environment, result: named(children, 'result')[0].children[0], exclusion };
    });
  });
}
