import type { Item } from './items.js';
import type { Namespaces, QName } from './names.js';

/**
 * Takes a result as it is computed, so that a constructed node can be written out without being built. Outside
 * any element or document, each call gives an item of the result. Inside one, it gives content, to which the
 * receiver applies XQuery's rules: nodes are copied, atomic values become text, and misplaced attributes fail.
 */
export interface Receiver {
  item(item: Item): void;
  /** Ends an enclosed expression, so that no space goes between its last atomic value and the next. */
  endEnclosed(): void;
  /**
   * `declared` holds the namespaces that direct constructors declare on this element and around it. An element
   * `isNested` if it is written directly inside its parent's tags, where the copy-namespaces mode does not apply.
   */
  startElement(name: QName, declared: Namespaces, isNested?: boolean): void;
  endElement(): void;
  startDocument(): void;
  endDocument(): void;
  attribute(name: QName, value: string): void;
  text(text: string): void;
}
