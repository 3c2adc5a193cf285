/** The constructors of elements and documents. */

import type { Span } from '../../../support/query-error.js';
import { located } from '../../model/errors.js';
import type { Namespaces } from '../../model/names.js';
import type { Receiver } from '../../model/receiver.js';
import type { Context } from '../../runtime/context.js';
import { type Operator, type PlanLine, planLine } from '../../runtime/operator.js';
import { Constructor, type NameSource, nameFrom, nameInPlan, operatorsIn, type Part } from './constructor.js';

export class ElementConstructor extends Constructor {
  private readonly name: NameSource;
  private readonly declared: Namespaces;
  private readonly content: readonly Part[];
  private readonly isNested: boolean;

  constructor(at: Span, name: NameSource, declared: Namespaces, content: readonly Part[], isNested: boolean) {
    super(at);
    this.name = name;
    this.declared = declared;
    this.content = content;
    this.isNested = isNested;
  }

  emit(context: Context, out: Receiver): void {
    const { content } = this;
    try {
      out.startElement(nameFrom(this.name, 'element', context), this.declared, this.isNested);
      for (let i = 0; i < content.length; i++) {
        const part = content[i];
        if (typeof part === 'string') {
          out.text(part);
        } else {
          part.emit(context, out);
          out.endEnclosed();
        }
      }
      out.endElement();
    } catch (error) {
      throw located(error, this.at);
    }
  }

  override *emitInSteps(context: Context, out: Receiver): Generator<void> {
    try {
      out.startElement(nameFrom(this.name, 'element', context), this.declared, this.isNested);
      for (const part of this.content) {
        if (typeof part === 'string') {
          out.text(part);
        } else {
          yield* part.emitInSteps(context, out);
          out.endEnclosed();
        }
      }
      out.endElement();
    } catch (error) {
      throw located(error, this.at);
    }
  }

  describe(): PlanLine {
    return planLine(`element ${nameInPlan(this.name)}`, ...operatorsIn(this.name, this.content));
  }
}

export class DocumentConstructor extends Constructor {
  private readonly content: Operator;

  constructor(at: Span, content: Operator) {
    super(at);
    this.content = content;
  }

  emit(context: Context, out: Receiver): void {
    try {
      out.startDocument();
      this.content.emit(context, out);
      out.endDocument();
    } catch (error) {
      throw located(error, this.at);
    }
  }

  override *emitInSteps(context: Context, out: Receiver): Generator<void> {
    try {
      out.startDocument();
      yield* this.content.emitInSteps(context, out);
      out.endDocument();
    } catch (error) {
      throw located(error, this.at);
    }
  }

  describe(): PlanLine {
    return planLine('document', this.content);
  }
}
