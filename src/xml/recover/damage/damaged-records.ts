import { isNameByte, LESS_THAN } from '../../characters.js';
import { MAX_RECORD_BYTES } from '../../limits.js';
import { NAME_PATTERN } from '../../syntax/patterns.js';
import type { HeldText } from '../held-text.js';
import type { Level, OpenElements } from '../open-elements.js';
import { startTagFollows, TRIAL_BYTES } from '../stray-text.js';
import type { TagChecker } from '../tag-checker.js';
import { fragmentEnd, isClosed, judgeElement, type Surroundings } from './judge.js';
import { type LooseTag, LooseTags, NeedsMoreText } from './loose-tags.js';

const WHOLE_NAME = new RegExp(`^${NAME_PATTERN}$`);

/**
 * Drops the record that holds a fault, and mends the tags of wrappers. Positions are window indexes. A method
 * that throws `NeedsMoreText` has changed nothing.
 */
export class DamagedRecords {
  private readonly text: HeldText;
  private readonly elements: OpenElements;
  private readonly checker: TagChecker;

  constructor(text: HeldText, elements: OpenElements, checker: TagChecker) {
    this.text = text;
    this.elements = elements;
    this.checker = checker;
  }

  /** Deals with a fault in the construct at `at`. Returns the index to scan from, or undefined if it has no repair. */
  mend(at: number, isLast: boolean): number | undefined {
    const { bytes, offset } = this.text.window;
    const { record } = this.elements;
    if (record !== undefined) return this.mendElement(record.start - offset, isLast);
    if (bytes[at] === LESS_THAN && isNameByte(bytes[at + 1])) return this.mendElement(at, isLast);
    return this.mendBetweenRecords(at, isLast);
  }

  /**
   * Whether the open record, in which its own name has just come up, has no end tag. The question is put this early
   * only where end tags have gone missing before, because each would otherwise cost a pass over all that is held.
   */
  lacksEndTag(isLast: boolean): boolean {
    if (!this.elements.recordNames.hasLostEndTag) return false;
    const start = (this.elements.record as Level).start - this.text.window.offset;
    const around = this.surroundings(start, isLast);
    return !isClosed(around.tags.next(start) as LooseTag, around);
  }

  /** Closes the wrapper before the start tag at `at`, if it lacks its end tag and was judged to end there. */
  closeEndedWrapper(at: number): void {
    const wrapperEnd = this.elements.wrapper.records?.wrapperEnd;
    if (wrapperEnd !== undefined && this.text.window.offset + at >= wrapperEnd) this.closeWrapper(at);
  }

  private mendElement(start: number, isLast: boolean): number {
    const { text, elements } = this;
    const { offset } = text.window;
    const around = this.surroundings(start, isLast);
    const first = around.tags.next(start) as LooseTag;
    const { record } = elements;
    const { isWrapper, end, lacksEndTag } = judgeElement(first, record !== undefined, around);
    if (!isWrapper) {
      around.records.hasLostEndTag ||= lacksEndTag;
      return this.drop(start, end as number);
    }

    if (record === undefined && !isUsableName(first.name)) return this.drop(start, first.end);
    const name = record?.name ?? this.checker.intern(first.name);
    if (record === undefined)
      text.drop(offset + start, offset + first.end, 'malformed-wrapper', Buffer.from(`<${name.text}>`));
    // The wrapper's content is scanned again, now as records.
    this.rewindTo(elements.wrapperDepth + 1);
    text.forgetEdits(offset + first.end);
    elements.open(name, offset + start, offset + first.end);
    elements.descend();
    if (end !== undefined) elements.recordNames.wrapperEnd = offset + end;
    return first.end;
  }

  private mendBetweenRecords(at: number, isLast: boolean): number | undefined {
    const { elements } = this;
    const around = this.surroundings(at, isLast);
    const tag = around.tags.next(at);
    if (tag?.start === at && tag.kind === 'end' && around.ancestors.slice(0, -1).includes(tag.name)) {
      this.closeWrapper(at);
      return at;
    }
    const end = fragmentEnd(at, around);
    if (elements.depth === 1 && elements.wrapper.children === 0) {
      const { window } = this.text;
      if (!isLast && window.end - at < TRIAL_BYTES) throw new NeedsMoreText();
      if (!startTagFollows(window.bytes, at, window.end)) return undefined;
    }
    return this.drop(at, end);
  }

  private drop(from: number, to: number): number {
    const { offset } = this.text.window;
    this.rewindTo(this.elements.wrapperDepth);
    this.text.drop(offset + from, offset + to, 'malformed-record');
    this.elements.wrapper.wholeUpTo = offset + to;
    return to;
  }

  /** Forgets the open record, and the namespaces that are declared below a depth. */
  private rewindTo(depth: number): void {
    for (let level = this.elements.depth; level > depth; level--) this.checker.namespaces.leave(level);
    this.elements.forgetRecord();
  }

  private closeWrapper(at: number): void {
    const { text, elements } = this;
    const offset = text.window.offset + at;
    const replacement = Buffer.from(`</${elements.wrapper.name?.text}>`);
    text.edit(offset, { kind: 'malformed-wrapper', length: 0, replacement });
    this.checker.namespaces.leave(elements.depth);
    elements.close(offset);
  }

  private surroundings(start: number, isLast: boolean): Surroundings {
    const { elements } = this;
    const { bytes, end, offset } = this.text.window;
    return {
      tags: new LooseTags(bytes, end, start + MAX_RECORD_BYTES, isLast),
      ancestors: elements.namesTo(elements.wrapperDepth),
      hasNoWrappers: elements.hasNoWrappers,
      records: elements.recordNames,
      offset,
    };
  }
}

/** Whether a name can stand in a tag without attributes. A prefix may have been declared among them. */
function isUsableName(name: string): boolean {
  return WHOLE_NAME.test(name) && !name.includes(':');
}
