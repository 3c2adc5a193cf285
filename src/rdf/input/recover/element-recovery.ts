/*
 * Reads RDF/XML with `recover`. A statement with an invalid term is dropped alone. A fault in the grammar costs the
 * property element around it, or else the description, because what such an element states is in doubt. The
 * statements of a description are therefore held until it ends.
 */

import type * as RDF from '@rdfjs/types';
import { SinkRefusal } from '../../../xml/fault.js';
import { UNDECLARED_NAMESPACE } from '../../../xml/recover/prefixes.js';
import type { Statement } from '../../statement.js';
import type { StatementFault } from '../../types.js';
import { isBadStatement, type Parsing } from '../parsing.js';
import { malformed } from '../rdfxml/attributes.js';
import { type Checkpoint, RdfXmlGrammar } from '../rdfxml/grammar.js';
import { type Leniency, TripleMaker } from '../rdfxml/triples.js';
import type { ElementHandler, XmlElement } from '../rdfxml/xml-elements.js';
import { kindOf } from './fault-kinds.js';
import { MAX_HELD_STATEMENTS, type RepairLog } from './repair-log.js';

/** An open element that can be dropped: a property element, or a description directly in rdf:RDF. */
interface Droppable {
  /** The number of elements around it. */
  readonly depth: number;
  /** The number of statements before it, and the state of the grammar there. */
  readonly statements: number;
  readonly checkpoint: Checkpoint;
}

export class ElementRecovery implements ElementHandler, Leniency {
  private readonly parsing: Parsing;
  private readonly log: RepairLog;
  private readonly grammar: RdfXmlGrammar;
  private readonly droppables: Droppable[] = [];
  private readonly held: Statement[] = [];
  /** The line of each invalid IRI. The statements that use it may end many lines later. */
  private readonly iriLines = new WeakMap<RDF.Term, number>();
  private currentLine!: () => number;
  private depth = 0;
  /** Everything is skipped while more than this many elements are open. */
  private skipsBelow = Number.POSITIVE_INFINITY;

  constructor(parsing: Parsing, log: RepairLog) {
    this.parsing = parsing;
    this.log = log;
    this.grammar = new RdfXmlGrammar(new TripleMaker(parsing, this));
  }

  get wantsMarkup(): boolean {
    return this.grammar.wantsMarkup;
  }

  useLines(currentLine: () => number): void {
    this.currentLine = currentLine;
  }

  open(element: XmlElement): void {
    const { grammar } = this;
    const depth = this.depth++;
    if (this.depth > this.skipsBelow) return;
    if (grammar.expectsPropertyOrDescription) {
      const statements = this.log.kept + this.held.length;
      this.droppables.push({ depth, statements, checkpoint: grammar.checkpoint(element) });
    }
    try {
      if (depth > 0) checkPrefixes(element);
      grammar.open(element);
    } catch (error) {
      this.dropElement(error);
    }
  }

  text(text: string): void {
    if (this.depth > this.skipsBelow) return;
    try {
      this.grammar.text(text);
    } catch (error) {
      if (!isGrammarFault(error) || !this.grammar.canIgnoreText) this.dropElement(error);
      else this.log.drop('stray-text', this.lineFor('stray-text', error.linesBack), error.message);
    }
  }

  markup(text: string): void {
    this.grammar.markup(text);
  }

  close(): void {
    const { droppables } = this;
    if (this.depth-- <= this.skipsBelow) this.grammar.close();
    if (this.depth === this.skipsBelow) this.skipsBelow = Number.POSITIVE_INFINITY;
    if (droppables.at(-1)?.depth === this.depth) droppables.pop();
    if (droppables.length === 0 || this.held.length >= MAX_HELD_STATEMENTS) this.keep();
  }

  takeQuad(quad: RDF.Quad): void {
    try {
      this.held.push(this.parsing.statementOf(quad));
    } catch (error) {
      if (!isBadStatement(error)) throw error;
      const kind = kindOf(error.message, 'malformed-statement');
      const iriLine = [quad.subject, quad.predicate, quad.object].map((term) => this.iriLines.get(term));
      this.log.drop(kind, iriLine.find(Boolean) ?? this.lineFor(kind), error.message);
    }
  }

  noteBadIri(iri: RDF.NamedNode): void {
    this.iriLines.set(iri, this.lineFor('bad-iri'));
  }

  noteId(kind: 'bad-id' | 'repeated-id', problem: string): void {
    this.log.note(kind, this.lineFor(kind), problem);
  }

  private keep(): void {
    for (const statement of this.held) this.parsing.take(statement);
    this.log.kept += this.held.length;
    this.held.length = 0;
  }

  /** Takes back what the innermost droppable element has stated, and skips the rest of it. */
  private dropElement(error: unknown): void {
    if (!isGrammarFault(error) || this.droppables.length === 0) throw error;
    const { depth, statements, checkpoint } = this.droppables.pop() as Droppable;
    this.held.length = Math.max(0, statements - this.log.kept);
    this.grammar.rewindTo(checkpoint);
    this.skipsBelow = depth;
    const kind = kindOf(error.message, 'malformed-element');
    this.log.drop(kind, this.lineFor(kind, error.linesBack), error.message);
  }

  /** Finding a line costs a pass over the scanner's window, so it is done only for the lines that are reported. */
  private lineFor(kind: StatementFault, linesBack = 0): number {
    return this.log.wantsLine(kind) ? Math.max(1, this.currentLine() - linesBack) : 0;
  }
}

function isGrammarFault(error: unknown): error is SinkRefusal {
  return error instanceof SinkRefusal && error.code === 'RDF_MALFORMED';
}

/** The repair of XML gives an unknown prefix a placeholder namespace, which must not end up in a statement. */
function checkPrefixes(element: XmlElement): void {
  for (const { uri, name } of [element, ...element.attributes]) {
    if (uri.startsWith(UNDECLARED_NAMESPACE)) throw malformed(`the prefix of ${name} is not declared`);
  }
}
