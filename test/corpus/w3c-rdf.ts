/** The W3C's RDF and SPARQL suites: unpacking, manifests, and comparison of graphs. */

import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type * as RDF from '@rdfjs/types';
import { Parser } from 'n3';
import { RDF_NS, type Term, termKey } from '../../src/rdf/terms.js';
import { temporaryFolder } from '../helpers/stores.js';
import { corpusPath } from './corpus.js';

export const MF = 'http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#';

/** Unpacks one folder of a suite, such as `rdf` or `sparql`, into a temporary folder. */
export function unpackSuite(member: string, suite = 'w3c-rdf') {
  const folder = temporaryFolder();
  execFileSync('tar', ['-xzf', corpusPath(`suites/${suite}.tar.gz`), '-C', folder, member]);
  return folder;
}

/** Reads Turtle, N-Triples or N-Quads with n3 alone, so that no fault of ours can hide a case. */
export function parseFile(path: string, baseIRI = pathToFileURL(path).href): RDF.Quad[] {
  return new Parser({ baseIRI }).parse(readFileSync(path, 'utf8'));
}

/** A small graph to look things up in: a manifest, or a result set in RDF. Predicates are full IRIs. */
export class Manifest {
  readonly quads: RDF.Quad[];

  /** The IRIs of the files that a manifest names are `file:` URLs. */
  constructor(source: string | RDF.Quad[]) {
    this.quads = typeof source === 'string' ? parseFile(source) : source;
  }

  /** An undefined subject stands for any. */
  all(subject: RDF.Term | undefined, predicate: string): RDF.Term[] {
    return this.quads
      .filter((quad) => quad.predicate.value === predicate && (subject?.equals(quad.subject) ?? true))
      .map((quad) => quad.object);
  }

  one(subject: RDF.Term | undefined, predicate: string): RDF.Term | undefined {
    return this.all(subject, predicate)[0];
  }

  list(head: RDF.Term | undefined) {
    const items: RDF.Term[] = [];
    for (let cell = head; cell && cell.value !== `${RDF_NS}nil`; cell = this.one(cell, `${RDF_NS}rest`)) {
      items.push(...this.all(cell, `${RDF_NS}first`));
    }
    return items;
  }

  /** The cases in order. `type` and `approval` are local names, such as `TestXMLEval` and `Approved`. */
  entries() {
    const localName = (term: RDF.Term | undefined) => term?.value.replace(/^.*#/, '');
    return this.list(this.one(undefined, `${MF}entries`)).map((node) => ({
      node,
      id: localName(node) as string,
      type: localName(this.one(node, `${RDF_NS}type`)),
      approval: localName(
        this.quads.find(
          ({ subject, predicate }) => subject.equals(node) && predicate.value.endsWith('#approval'),
        )?.object,
      ),
      action: this.one(node, `${MF}action`) as RDF.Term,
      result: this.one(node, `${MF}result`),
    }));
  }
}

/** Terms as their keys, so that a blank node starts with `_`. */
export type Row = readonly string[];

const isBlank = (key: string) => key[0] === '_';

/** The distinct quads. */
export function rowsOf(quads: Iterable<RDF.Quad>): Row[] {
  const rows = [...quads].map(({ subject, predicate, object, graph }) =>
    [subject, predicate, object, graph]
      .filter((term) => term.termType !== 'DefaultGraph')
      .map((term) => termKey(term as Term)),
  );
  return [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()];
}

/** Gives each blank node a colour that depends on its rows, until that tells no more of them apart. */
function refined(rows: readonly Row[], start: Map<string, string>) {
  for (let colours = start; ; ) {
    const next = new Map<string, string>();
    for (const [node, colour] of colours) {
      const seen = rows
        .filter((row) => row.includes(node))
        .map((row) => JSON.stringify(row.map((key) => (key === node ? '_' : (colours.get(key) ?? key)))));
      next.set(
        node,
        `_${createHash('sha1')
          .update(colour + seen.sort().join())
          .digest('hex')}`,
      );
    }
    if (new Set(next.values()).size === new Set(colours.values()).size) return next;
    colours = next;
  }
}

function matches(
  a: readonly Row[],
  b: readonly Row[],
  startA: Map<string, string>,
  startB: Map<string, string>,
): boolean {
  const [coloursA, coloursB] = [refined(a, startA), refined(b, startB)];
  const painted = (rows: readonly Row[], colours: Map<string, string>) =>
    rows
      .map((row) => JSON.stringify(row.map((key) => colours.get(key) ?? key)))
      .sort()
      .join();
  if (coloursA.size !== coloursB.size || painted(a, coloursA) !== painted(b, coloursB)) return false;
  const all = [...coloursA.values()];
  const tied = [...coloursA].find(([, colour]) => all.indexOf(colour) !== all.lastIndexOf(colour));
  if (tied === undefined) return true;
  const [node, colour] = tied;
  return [...coloursB].some(
    ([other, otherColour]) =>
      otherColour === colour &&
      matches(a, b, new Map(coloursA).set(node, '_chosen'), new Map(coloursB).set(other, '_chosen')),
  );
}

/** Whether two bags of rows are the same, apart from their order and a one-to-one renaming of blank nodes. */
export function areRowsIsomorphic(a: readonly Row[], b: readonly Row[]) {
  const uncoloured = (rows: readonly Row[]) =>
    new Map(
      rows
        .flat()
        .filter(isBlank)
        .map((key) => [key, '_']),
    );
  return matches(a, b, uncoloured(a), uncoloured(b));
}

export function areIsomorphic(a: Iterable<RDF.Quad>, b: Iterable<RDF.Quad>) {
  return areRowsIsomorphic(rowsOf(a), rowsOf(b));
}
