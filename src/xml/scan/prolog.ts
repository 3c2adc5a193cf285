import { hasAt, INCOMPLETE, skipSpace } from '../characters.js';
import type { Dtd } from '../dtd/dtd.js';
import { type DtdSettings, loadDtd } from '../dtd/load.js';
import { Fault } from '../fault.js';
import { skipDoctype } from '../syntax/doctype.js';
import { skipXmlDeclaration } from '../syntax/xml-declaration.js';
import type { Expansion } from './expansion.js';

const STANDALONE = /^<\?xml\s[^>]*\sstandalone\s*=\s*["']yes/;

/** Loads a document's DTD, using the settings and the markup before the root element. */
export class Prolog {
  /** True until a DOCTYPE or the root element has settled which DTD applies. */
  isOpen = true;
  /** How much white space the document begins with. */
  leadingSpaces = 0;
  private isBlank = true;
  private readonly settings: DtdSettings;
  private readonly expansion: Expansion;
  private readonly emptyDtd: Dtd;
  private isStandalone = false;
  /** The documents of one input mostly repeat these two, which are then not parsed again. */
  private lastDeclaration: { text: Buffer; isStandalone: boolean } | undefined = undefined;
  private lastDtd: { doctype: Buffer | undefined; isStandalone: boolean; dtd: Dtd } | undefined = undefined;

  constructor(settings: DtdSettings, expansion: Expansion) {
    this.settings = settings;
    this.expansion = expansion;
    this.emptyDtd = expansion.dtd;
  }

  /** Forgets the DTD, because the next document of the input has a prolog of its own. */
  reopen(): void {
    this.isOpen = true;
    this.isStandalone = this.expansion.isStandalone = false;
    this.expansion.dtd = this.emptyDtd;
  }

  private get skipsDtd(): boolean {
    return this.settings.dtd === false;
  }

  /** Records the document's leading white space. Every piece passes through here. */
  observe(piece: Buffer): void {
    if (this.isBlank) {
      const spaces = skipSpace(piece, 0);
      this.leadingSpaces += spaces;
      this.isBlank = spaces === piece.length;
    }
  }

  /** Reads the XML declaration at `start`. Returns the index past it, or INCOMPLETE. */
  declaration(bytes: Buffer, start: number, end: number): number {
    if (this.lastDeclaration === undefined || !hasAt(bytes, start, this.lastDeclaration.text)) {
      const next = skipXmlDeclaration(bytes, start, end);
      if (next === INCOMPLETE) return INCOMPLETE;
      const text = Buffer.from(bytes.subarray(start, next));
      this.lastDeclaration = { text, isStandalone: STANDALONE.test(text.toString('latin1')) };
    }
    this.isStandalone = this.lastDeclaration.isStandalone;
    return start + this.lastDeclaration.text.length;
  }

  /** Reads the DOCTYPE at `start`. Returns the index past it, or INCOMPLETE. */
  doctype(bytes: Buffer, start: number, end: number): number {
    if (!this.isOpen) throw new Fault(start, 'a document can have only one DOCTYPE');
    const known = this.lastDtd?.doctype;
    if (known !== undefined && hasAt(bytes, start, known)) {
      this.close(start, known);
      return start + known.length;
    }
    const next = skipDoctype(bytes, start, end, this.skipsDtd);
    if (next === INCOMPLETE) return INCOMPLETE;
    this.expansion.spend(0, next);
    this.close(start, Buffer.from(bytes.subarray(start, next)));
    return next;
  }

  /**
   * Decides which DTD applies, and loads it. `at` is the window index of the DOCTYPE, or else of the root
   * element.
   */
  close(at: number, doctype: Buffer | undefined): void {
    const { expansion, settings } = this;
    this.isOpen = false;
    if (this.skipsDtd) {
      expansion.dtd.entities.unread = 'the DTD was skipped because of --no-dtd';
    } else if (doctype !== undefined || settings.dtd !== undefined) {
      expansion.isStandalone = this.isStandalone;
      expansion.dtd = this.load(at, doctype);
    }
  }

  private load(at: number, doctype: Buffer | undefined): Dtd {
    const { lastDtd, isStandalone } = this;
    if (lastDtd?.isStandalone === isStandalone && lastDtd.doctype === doctype) return lastDtd.dtd;
    // The documents of an input share one budget, but the cache of DTDs records what each costs alone.
    const { budget } = this.expansion;
    const spentBefore = budget.spent;
    budget.spent = 0;
    const dtd = loadDtd({ doctype: doctype?.toString(), at, isStandalone }, this.settings, budget);
    budget.spend(spentBefore, at);
    this.lastDtd = { doctype, isStandalone, dtd };
    return dtd;
  }
}
