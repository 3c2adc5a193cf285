/** Jaxen's XPath 1.0 suite. Its list of cases is read with libxml2, so that no fault of ours can hide one. */

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { XmlDocument, type XmlElement } from 'libxml2-wasm';
import { expect, test } from 'vitest';
import type { QueryOptions, Store, XmlNode } from '../../src/store/types.js';
import { buildStoreFrom, openTestStore, temporaryFolder } from '../helpers/stores.js';
import { corpusPath, describeCorpus } from './corpus.js';

/** Jaxen's own functions: document(), evaluate(), and upper-case() with a locale. */
const EXTENSION = /\b(document|evaluate)\(|upper-case\([^)]*,/;

/** Jaxen expects no nodes, since it never reaches the variable. By §3.1 an unbound variable is an error. */
const UNBOUND_VARIABLE = 'CD_Library/artist[@name=$artist]';

interface Case {
  document: string;
  /** Each selects the context nodes of the next, and the last those of `select`. */
  contexts: string[];
  select: string;
  options: QueryOptions;
  fails: boolean;
  count: string | undefined;
  value: string | undefined;
}

function readCases(path: string): Case[] {
  const suite = XmlDocument.fromBuffer(readFileSync(path));
  const cases = (suite.find('//test | //valueOf') as XmlElement[]).map((element) => {
    const variables = element.find('ancestor::context/@*[starts-with(name(), "var:")]');
    return {
      document: String(element.eval('string(ancestor::document/@url)')),
      contexts: element.find('ancestor::*/@select').map((select) => select.content),
      select: String(element.eval('string(@select)')),
      options: {
        namespaces: element.namespaces,
        variables: Object.fromEntries(variables.map((node) => [node.eval('local-name()'), node.content])),
      },
      fails: element.attr('exception')?.value === 'true',
      count: element.attr('count')?.value,
      value: element.name === 'valueOf' ? element.content : undefined,
    };
  });
  suite.dispose();
  return cases;
}

function check(node: XmlNode, { select, options, fails, count, value }: Case) {
  const evaluate = () => node.evaluate(select, options);
  if (select === UNBOUND_VARIABLE) {
    expect(evaluate).toThrow('$artist has no value');
    expect(node.query(select, { variables: { artist: '' } }).count()).toBe(Number(count));
  } else if (fails) {
    expect(evaluate).toThrow(expect.objectContaining({ code: expect.stringMatching(/^XPATH_/) }));
  } else if (value !== undefined) {
    expect(node.evaluate(`string(${select})`, options)).toBe(value);
  } else {
    // Jaxen counts a string, a number or a boolean as one result.
    const result = evaluate();
    const size = typeof result === 'object' ? result.count() : 1;
    if (count === undefined) expect(size).toBeGreaterThan(0);
    else expect(size).toBe(Number(count));
  }
}

describeCorpus('the Jaxen suite', () => {
  const folder = temporaryFolder();
  execFileSync('tar', ['-xzf', corpusPath('suites/jaxen.tar.gz'), '-C', folder]);
  const cases = readCases(join(folder, 'jaxen/xml/test/tests.xml'));
  const applicable = cases.filter(({ contexts, select }) => !EXTENSION.test([...contexts, select].join(' ')));
  const stores = new Map<string, Store>();

  test('only the cases that call an extension are left out', () => {
    expect({ applicable: applicable.length, excluded: cases.length - applicable.length }).toEqual({
      applicable: 281,
      excluded: 15,
    });
  });

  test.each(applicable)('$select in $document', async (testCase) => {
    const { document, contexts, options } = testCase;
    const store =
      stores.get(document) ?? openTestStore(await buildStoreFrom(join(folder, 'jaxen', document)));
    stores.set(document, store);
    const nodes = contexts.reduce(
      (found, select) => found.flatMap((node) => [...node.query(select, options)]),
      [store.node(0)],
    );
    expect(nodes.length).toBeGreaterThan(0);
    for (const node of nodes) check(node, testCase);
  });
});
