import { ByteBuffer } from '../bytes/byte-buffer.js';
import { appendValue, collapseSpaces, mayNeedCollapsing } from '../dtd/attribute-value.js';
import type { AttributeList } from '../dtd/dtd.js';
import type { AttributeSpan, StartTag } from '../start-tag.js';
import type { Expansion } from './expansion.js';
import type { QualifiedName } from './names.js';

/** The ordinal of the latest tag. It counts across documents, because they may share a DTD. */
let lastTag = 0;

/** Writes a start tag anew so that it needs no DTD: entities replaced, tokens normalised, defaults added. */
export class TagRewriter {
  /** The tag that was rewritten last, followed by a zero byte. */
  readonly out = new ByteBuffer();
  private readonly expansion: Expansion;

  constructor(expansion: Expansion) {
    this.expansion = expansion;
  }

  /** Rewrites a tag into `out`, or returns false if it needs no change. Its attributes must have their names. */
  rewrite(bytes: Buffer, tag: StartTag, tagEnd: number, declared: AttributeList | undefined): boolean {
    const { out } = this;
    const ordinal = ++lastTag;
    let done = tag.start;
    out.length = 0;
    for (let i = 0; i < tag.attributeCount; i++) {
      const span = tag.attributes[i];
      const declaration = declared?.get((span.name as QualifiedName).text);
      if (declaration !== undefined) declaration.lastTag = ordinal;
      const isTokenized = declaration?.isTokenized === true;
      if (!span.hasEntity && !(isTokenized && mayNeedCollapsing(bytes, span))) continue;
      out.append(bytes, done, span.valueStart);
      this.appendValue(bytes, span, isTokenized);
      done = span.valueEnd;
    }

    const attributesEnd =
      tag.attributeCount === 0 ? tag.nameEnd : tag.attributes[tag.attributeCount - 1].valueEnd + 1;
    if (declared !== undefined) {
      for (const { declaration, written } of declared.defaults) {
        if (declaration.lastTag === ordinal) continue;
        this.expansion.spend(written.length, tag.start);
        out.append(bytes, done, attributesEnd);
        out.append(written, 0, written.length);
        done = attributesEnd;
      }
    }
    if (done === tag.start) return false;
    out.append(bytes, done, tagEnd);
    out.push(0);
    return true;
  }

  private appendValue(bytes: Buffer, { valueStart, valueEnd }: AttributeSpan, isTokenized: boolean): void {
    const { out } = this;
    const start = out.length;
    const quote = bytes[valueEnd];
    appendValue(out, bytes, valueStart, valueEnd, quote, this.expansion);
    if (isTokenized) collapseSpaces(out, start, quote);
  }
}
