import type { AttributeList } from './attribute-list.js';
import { Entities } from './entities.js';

/** What a DTD means for a reader that does not validate. Once read, it can serve many documents. */
export class Dtd {
  readonly entities = new Entities();
  /** By the element's name as it is written: a DTD knows nothing of namespaces. */
  readonly attributeLists = new Map<string, AttributeList>();
}
