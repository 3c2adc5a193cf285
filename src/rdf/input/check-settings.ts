import type * as RDF from '@rdfjs/types';
import { checkEncodingLabel } from '../../input/document-text.js';
import { check, checkSignal, isRecord } from '../../support/checks.js';
import { checkedKey, type Statement, statementOf } from '../statement.js';
import { factory, RDF_NS } from '../terms.js';
import type { Graph, UpdateOptions } from '../types.js';
import { FORMAT_NAMES } from './formats.js';

function isAbsoluteIri(value: string): boolean {
  try {
    checkedKey(factory.namedNode(value), 'subject');
    return true;
  } catch {
    return false;
  }
}

export function checkSettings({ format, baseIri, graph, encoding, signal }: UpdateOptions): void {
  const formats = Object.keys(FORMAT_NAMES);
  check(format === undefined || formats.includes(format), 'format', `one of ${formats.join(', ')}`, format);
  check(baseIri === undefined || isAbsoluteIri(baseIri), 'baseIri', 'an absolute IRI', baseIri);
  check(graph === undefined || (isRecord(graph) && 'termType' in graph), 'graph', 'an RDF/JS term', graph);
  check(encoding === undefined || typeof encoding === 'string', 'encoding', 'a string', encoding);
  checkEncodingLabel(encoding);
  checkSignal(signal);
}

/** The named graph or the valid time that the option `graph` stands for. */
export function contextOf(graph: Graph | undefined): Pick<Statement, 'graph' | 'time'> | undefined {
  if (graph === undefined) return undefined;
  const anyTerm: RDF.NamedNode = factory.namedNode(`${RDF_NS}type`);
  return statementOf(factory.quad(anyTerm, anyTerm, anyTerm, graph));
}
