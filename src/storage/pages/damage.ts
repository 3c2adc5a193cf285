import { XmlTapeError } from '../../support/errors.js';

export function damaged(file: string, what: string): XmlTapeError {
  return new XmlTapeError(
    'STORE_DAMAGED',
    `${file}: ${what}\nThe store is damaged. Restore it from a copy, or build it again from its sources.`,
  );
}
