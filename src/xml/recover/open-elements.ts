import type { QualifiedName } from '../scan/names.js';

export const LIST_CHILDREN = 100;
export const LIST_BYTES: number = 2 ** 20;
/** The fields are learnt from this many records of each name. */
const SAMPLED_RECORDS = 3;
const MAX_LEARNT_NAMES = 1000;

/** What a wrapper's sound records have shown. It tells where the record after a damaged one begins. */
export class RecordNames {
  /** How many records have each name. */
  readonly counts = new Map<string, number>();
  /** The names of the elements inside records, each with the offset of its first use. */
  readonly fields = new Map<string, number>();
  /** True once a record has been dropped because its end tag is missing. */
  hasLostEndTag = false;
  /** The offset at which the wrapper ends, if its own end tag is missing and the next record shows where. */
  wrapperEnd = Number.POSITIVE_INFINITY;
}

/** An open element, or the document itself. Positions are offsets in the text. */
export class Level {
  name: QualifiedName | undefined = undefined;
  start = 0;
  /** The offset up to which its content is whole nodes. */
  wholeUpTo = 0;
  /** The number of complete child elements. */
  children = 0;
  lastChild: QualifiedName | undefined = undefined;
  /** True if the last child has child elements, and the same name as the one before it. */
  repeatsRecord = false;
  /** It is made when first needed, and only for a wrapper. */
  records: RecordNames | undefined = undefined;
}

/**
 * The open elements. A record is a child of the root element or of a wrapper. An element becomes a wrapper when
 * it is too large to hold, or when a fault inside it shows it to be a list of records.
 */
export class OpenElements {
  /** The levels up to `depth` are open, and those after it wait to be reused. */
  readonly levels: Level[] = [new Level()];
  innermost: Level = this.levels[0];
  depth = 0;
  /** The depth of the element whose children are the records. */
  wrapperDepth = 0;
  /** If this is true, only its size can make an element a wrapper. */
  hasNoWrappers = false;
  sawRoot = false;
  /** The open record, if there is one. */
  record: Level | undefined = undefined;
  /** True if the open record holds an element of its own name, as it does when its end tag is missing. */
  holdsNamesake = false;
  private isSampling = false;

  get wrapper(): Level {
    return this.levels[this.wrapperDepth];
  }

  get recordNames(): RecordNames {
    const { wrapper } = this;
    wrapper.records ??= new RecordNames();
    return wrapper.records;
  }

  open(name: QualifiedName, start: number, contentStart: number): void {
    if (++this.depth === this.levels.length) this.levels.push(new Level());
    const level = this.levels[this.depth];
    level.name = name;
    level.start = start;
    level.wholeUpTo = contentStart;
    level.children = 0;
    level.lastChild = level.records = undefined;
    level.repeatsRecord = false;
    this.innermost = level;
    if (this.depth === 1) {
      this.wrapperDepth = 1;
      this.sawRoot = true;
    } else if (this.record === undefined) {
      const { counts } = this.recordNames;
      this.record = level;
      this.holdsNamesake = false;
      this.isSampling = counts.size < MAX_LEARNT_NAMES && (counts.get(name.text) ?? 0) < SAMPLED_RECORDS;
    } else {
      if (name === this.record.name) this.holdsNamesake = true;
      if (this.isSampling) this.sampleField(name.text, start);
    }
  }

  /** Closes the innermost element, which ends at `end`. */
  close(end: number): void {
    const { name, children } = this.innermost;
    if (this.innermost === this.record) {
      this.record = undefined;
      if (this.isSampling) {
        const { counts } = this.recordNames;
        const { text } = name as QualifiedName;
        counts.set(text, (counts.get(text) ?? 0) + 1);
      }
    }
    const parent = this.levels[--this.depth];
    parent.repeatsRecord = children > 0 && parent.lastChild?.text === name?.text;
    parent.lastChild = name;
    parent.children++;
    parent.wholeUpTo = end;
    this.innermost = parent;
    if (this.wrapperDepth > this.depth) this.wrapperDepth = this.depth;
  }

  /** Makes a wrapper of the open record. */
  descend(): void {
    this.wrapperDepth++;
    this.record = this.depth > this.wrapperDepth ? this.levels[this.wrapperDepth + 1] : undefined;
    this.holdsNamesake = this.isSampling = false;
  }

  /** Forgets the open record and all that was learnt from it, so that its text can be read again. */
  forgetRecord(): void {
    const { record } = this;
    if (record === undefined) return;
    const { fields } = this.recordNames;
    for (const [name, offset] of fields) if (offset >= record.start) fields.delete(name);
    this.record = undefined;
    this.depth = this.wrapperDepth;
    this.innermost = this.wrapper;
  }

  /** Whether the open record holds what look like the records after it. */
  get mayLackEndTag(): boolean {
    if (this.holdsNamesake) return true;
    const { counts, fields } = this.recordNames;
    const start = this.record?.start ?? 0;
    return this.levels.slice(this.wrapperDepth + 1, this.depth + 1).some(({ lastChild }) => {
      if (lastChild === undefined || (counts.get(lastChild.text) ?? 0) < 2) return false;
      return (fields.get(lastChild.text) ?? start) >= start;
    });
  }

  /**
   * Returns the depth of the innermost element that wraps a list of records, for a text that is cut off here. An
   * element that follows a sibling of the same name is a record, so neither it nor anything inside it is a wrapper.
   */
  wrapperAtCut(): number {
    let wrapper = this.wrapperDepth;
    if (this.hasNoWrappers) return wrapper;
    for (let depth = wrapper + 1; depth <= this.depth; depth++) {
      const { name, start, wholeUpTo, children, repeatsRecord } = this.levels[depth];
      if (this.levels[depth - 1].lastChild?.text === name?.text) break;
      const bytes = wholeUpTo - start;
      const isMostOfText = bytes > start;
      const isList =
        children >= LIST_CHILDREN
          ? isMostOfText || bytes > LIST_BYTES
          : repeatsRecord && this.levels[1].children === 0;
      if (isList) wrapper = depth;
    }
    return wrapper;
  }

  /** The names of the open elements down to a depth, outermost first. */
  namesTo(depth: number): string[] {
    return this.levels.slice(1, depth + 1).map(({ name }) => (name as QualifiedName).text);
  }

  private sampleField(name: string, offset: number): void {
    const { fields } = this.recordNames;
    if (fields.size < MAX_LEARNT_NAMES && !fields.has(name)) fields.set(name, offset);
  }
}
