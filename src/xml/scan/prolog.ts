import { MAX_DECLARATION_BYTES } from '../../input/encoding/detect.js';
import { INCOMPLETE, skipSpace } from '../characters.js';
import { type DtdSettings, loadDtd } from '../dtd/load.js';
import { Fault } from '../fault.js';
import { skipDoctype } from '../syntax/doctype.js';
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
  private head = '';

  constructor(settings: DtdSettings, expansion: Expansion) {
    this.settings = settings;
    this.expansion = expansion;
  }

  private get skipsDtd(): boolean {
    return this.settings.dtd === false;
  }

  /** Records the document's leading white space and its XML declaration. Every piece passes through here. */
  observe(piece: Buffer): void {
    if (this.isBlank) {
      const spaces = skipSpace(piece, 0);
      this.leadingSpaces += spaces;
      this.isBlank = spaces === piece.length;
    }
    const room = MAX_DECLARATION_BYTES - this.head.length;
    if (room > 0) this.head += piece.toString('latin1', 0, room);
  }

  /** Reads the DOCTYPE at `start`. Returns the index past it, or INCOMPLETE. */
  doctype(bytes: Buffer, start: number, end: number): number {
    if (!this.isOpen) throw new Fault(start, 'a document can have only one DOCTYPE');
    const next = skipDoctype(bytes, start, end, this.skipsDtd);
    if (next === INCOMPLETE) return INCOMPLETE;
    this.expansion.spend(0, next);
    this.close(start, bytes.toString('utf8', start, next));
    return next;
  }

  /**
   * Decides which DTD applies, and loads it. `at` is the window index of the DOCTYPE, or else of the root
   * element.
   */
  close(at: number, doctype: string | undefined): void {
    const { expansion, settings } = this;
    this.isOpen = false;
    if (this.skipsDtd) {
      expansion.dtd.entities.unread = 'the DTD was skipped because of --no-dtd';
    } else if (doctype !== undefined || settings.dtd !== undefined) {
      const isStandalone = STANDALONE.test(this.head);
      expansion.isStandalone = isStandalone;
      expansion.dtd = loadDtd({ doctype, at, isStandalone }, settings, expansion.budget);
    }
  }
}
