/** The constructors of the nodes that have no children. */

import type { Span } from '../../../support/query-error.js';
import { isNcName } from '../../../xml/names.js';
import { collapseSpace } from '../../atomic/lexical.js';
import { failure, located } from '../../model/errors.js';
import { type Atomic, EMPTY, type Sequence, type XNode } from '../../model/items.js';
import { QName, XML_NAMESPACE } from '../../model/names.js';
import type { Receiver } from '../../model/receiver.js';
import { isXmlId, Leaf, textNode } from '../../nodes/built-nodes.js';
import type { Context } from '../../runtime/context.js';
import { Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import {
  Constructor,
  joinValues,
  type NameSource,
  nameFrom,
  nameInPlan,
  operatorsIn,
  type Part,
} from './constructor.js';
import { nameText, XMLNS_NAMESPACE } from './names.js';

export class AttributeConstructor extends Constructor {
  private readonly name: NameSource;
  private readonly parts: readonly Part[];

  constructor(at: Span, name: NameSource, parts: readonly Part[]) {
    super(at);
    this.name = name;
    this.parts = parts;
  }

  emit(context: Context, out: Receiver): void {
    const { parts } = this;
    try {
      const name = nameFrom(this.name, 'attribute', context);
      let value = '';
      for (let i = 0; i < parts.length; i++) {
        const part = parts[i];
        value += typeof part === 'string' ? part : joinValues(part.atomize(context));
      }
      out.attribute(name, isXmlId(name) ? collapseSpace(value) : value);
    } catch (error) {
      throw located(error, this.at);
    }
  }

  describe(): PlanLine {
    return planLine(`attribute ${nameInPlan(this.name)}`, ...operatorsIn(this.name, this.parts));
  }
}

/** Makes a node, or none, from the values of a constructor's operands. */
type LeafMaker = (...operands: (readonly Atomic[])[]) => XNode | undefined;

const LEAF_MAKERS = {
  text: (content) => (content.length === 0 ? undefined : textNode(joinValues(content))),
  comment: makeComment,
  'processing-instruction': makeInstruction,
  namespace: makeNamespace,
} satisfies Record<string, LeafMaker>;

export class LeafConstructor extends Operator {
  private readonly at: Span;
  private readonly kind: keyof typeof LEAF_MAKERS;
  private readonly operands: readonly Operator[];

  constructor(at: Span, kind: keyof typeof LEAF_MAKERS, operands: readonly Operator[]) {
    super();
    this.at = at;
    this.kind = kind;
    this.operands = operands;
  }

  evaluate(context: Context): Sequence {
    try {
      const make: LeafMaker = LEAF_MAKERS[this.kind];
      const node = make(...this.operands.map((operand) => operand.atomize(context)));
      return node ? [node] : EMPTY;
    } catch (error) {
      throw located(error, this.at);
    }
  }

  describe(): PlanLine {
    return planLine(this.kind, ...this.operands);
  }
}

function makeComment(content: readonly Atomic[]): XNode {
  const text = joinValues(content);
  if (text.includes('--') || text.endsWith('-'))
    throw failure('XQDY0072', 'a comment cannot contain "--" or end with "-"');
  return new Leaf('comment', undefined, text);
}

function makeInstruction(name: readonly Atomic[], content: readonly Atomic[]): XNode {
  const target = nameText(name, 'the target of a processing instruction');
  if (!isNcName(target))
    throw failure('XQDY0041', `"${target.slice(0, 60)}" is not a valid target for a processing instruction`);
  if (target.toLowerCase() === 'xml')
    throw failure('XQDY0064', `a processing instruction cannot have the target "${target}"`);
  const text = joinValues(content).replace(/^[ \t\r\n]+/, '');
  if (text.includes('?>')) throw failure('XQDY0026', 'a processing instruction cannot contain "?>"');
  return new Leaf('processing-instruction', new QName('', target), text);
}

function makeNamespace(name: readonly Atomic[], content: readonly Atomic[]): XNode {
  const prefix = name.length === 0 ? '' : nameText(name, 'the prefix of a namespace');
  if (prefix !== '' && !isNcName(prefix))
    throw failure('XQDY0074', `"${prefix.slice(0, 60)}" is not a valid prefix`);
  const [first] = content;
  const isUri = content.length === 1 && typeof first === 'object' && first.kind === 'anyURI';
  const uri = isUri ? first.value : content.length === 0 ? '' : nameText(content, 'the URI of a namespace');
  if (
    uri === '' ||
    uri === XMLNS_NAMESPACE ||
    prefix === 'xmlns' ||
    (prefix === 'xml') !== (uri === XML_NAMESPACE)
  )
    throw failure('XQDY0101', `the prefix "${prefix}" cannot be bound to "${uri}"`);
  return new Leaf('namespace', prefix === '' ? undefined : new QName('', prefix), uri);
}
