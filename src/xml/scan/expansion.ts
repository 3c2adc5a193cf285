import { ExpansionBudget } from '../dtd/budget.js';
import { Dtd } from '../dtd/dtd.js';
import type { Entity, EntityResolver } from '../dtd/entities.js';
import { Fault } from '../fault.js';
import type { StoredText } from './stored-text.js';

/**
 * Resolves one document's entities and charges their expansion to its budget. Indexes refer to the window.
 */
export class Expansion implements EntityResolver {
  dtd = new Dtd();
  isStandalone = false;
  readonly budget = new ExpansionBudget();
  private readonly stored: StoredText;

  constructor(stored: StoredText) {
    this.stored = stored;
  }

  resolve(bytes: Buffer, at: number, end: number): Entity {
    const entity = this.dtd.entities.resolve(bytes, at, end);
    if (this.isStandalone && entity.needsExternalMarkup) {
      throw new Fault(
        at,
        `the entity &${entity.name}; needs a declaration outside the internal subset, ` +
          'which standalone="yes" forbids',
      );
    }
    // The cost of the outermost reference covers those inside it.
    if (this.stored.depth === 0) this.spend(entity.cost, at);
    return entity;
  }

  spend(bytes: number, at: number): void {
    this.budget.documentBytes = this.stored.sourceOffset(at);
    this.budget.spend(bytes, at);
  }
}
