/*
 * A blank node's label is a random prefix, the number of its file, and then one of:
 *
 *   _label    the label as written
 *   xHEX      a written label that is not plain ASCII or ends in a dot, in UTF-8
 *   nCOUNT    a node without a label
 */
import { randomInt } from 'node:crypto';
import type * as RDF from '@rdfjs/types';
import { BlankNode, DataFactory } from 'rdf-data-factory';
import { decodedLabel } from '../blank-labels.js';

const PREFIX_LENGTH = 9;
const PLAIN_LABEL = /^[\w.-]*[\w-]$/;

class ScopedFactory extends DataFactory {
  private readonly scope: string;
  private readonly keepsLabel: (label: string) => boolean;
  private unlabelled = 0;

  constructor(scope: string, keepsLabel: (label: string) => boolean) {
    super();
    this.scope = scope;
    this.keepsLabel = keepsLabel;
  }

  override blankNode(label?: string): BlankNode {
    if (label === undefined) return new BlankNode(`${this.scope}n${this.unlabelled++}`);
    const storeLabel = decodedLabel(label);
    if (this.keepsLabel(storeLabel)) return new BlankNode(storeLabel);
    return new BlankNode(
      this.scope + (PLAIN_LABEL.test(label) ? `_${label}` : `x${Buffer.from(label).toString('hex')}`),
    );
  }
}

/**
 * Returns a function that makes a term factory for each file, so that blank nodes of different files stay
 * distinct.
 */
export function blankScopes(keepsLabel: (label: string) => boolean): () => RDF.DataFactory {
  const prefix = randomInt(36 ** PREFIX_LENGTH)
    .toString(36)
    .padStart(PREFIX_LENGTH, '0');
  let files = 0;
  return () => new ScopedFactory(`b${prefix}${files++}`, keepsLabel);
}
