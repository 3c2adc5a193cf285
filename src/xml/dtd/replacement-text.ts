// An entity's text has to be well-formed only where it is used, so each use is checked when it first occurs.

import { LESS_THAN } from '../characters.js';
import { Checker } from '../check/checker.js';
import { Fault } from '../fault.js';
import type { Entity } from './entities.js';

const MAY_BE_MALFORMED = /[<&]|\]\]>/;
const MARKUP_OR_RETURN =
  /<!--[\s\S]*?-->|<\?[\s\S]*?\?>|<!\[CDATA\[[\s\S]*?\]\]>|<[^>"']*(?:(?:"[^"]*"|'[^']*')[^>"']*)*>|\r/g;

/**
 * Returns the text to store for a reference in content, followed by a zero byte. A fault is reported at `at`.
 */
export function contentOf(entity: Entity, at: number): Buffer {
  if (entity.content === undefined) {
    const text = entity.bytes.toString();
    if (MAY_BE_MALFORMED.test(text)) check(entity, `<entity>${text}</entity>`, at);
    const stored = text.includes('\r') ? text.replace(MARKUP_OR_RETURN, protectReturns) : text;
    entity.content = Buffer.from(`${stored}\0`);
  }
  return entity.content;
}

export function checkForAttribute(entity: Entity, at: number): void {
  if (entity.fitsAttribute) return;
  if (entity.bytes.includes(LESS_THAN)) {
    throw new Fault(at, `the entity &${entity.name}; holds "<", so it cannot be used in an attribute value`);
  }
  const text = entity.bytes.toString();
  if (MAY_BE_MALFORMED.test(text)) check(entity, `<entity text="${text.replaceAll('"', "'")}"/>`, at);
  entity.fitsAttribute = true;
}

function check(entity: Entity, document: string, at: number): void {
  const checker = new Checker();
  checker.write(Buffer.from(document));
  const { problem } = checker.finish(true);
  if (problem === undefined) return;
  // These messages would mention the wrapper element, which the user never wrote.
  const isUnbalanced = /^(?:unclosed tag|unexpected|unmatched|documents may|text data outside)/.test(problem);
  const reason = isUnbalanced ? 'each element, tag and reference must begin and end inside it' : problem;
  throw new Fault(at, `the entity &${entity.name}; is not well-formed: ${reason}`);
}

/**
 * Keeps carriage returns in an entity's text from being read back as line ends, since they came from
 * character references. A comment or a processing instruction cannot escape one, and gets a line feed.
 */
function protectReturns(piece: string): string {
  if (piece === '\r') return '&#13;';
  if (piece.startsWith('<![')) return piece.replaceAll('\r', ']]>&#13;<![CDATA[');
  return piece.replaceAll('\r', /^<[!?]/.test(piece) ? '\n' : ' ');
}
