import { QUOTE_MARK } from '../syntax/patterns.js';
import { Entity, type EntityKind } from './entities.js';
import type { Tokens } from './tokens.js';

const TEXT_IN_LITERAL = /[^%&"']+|["']/y;
const TEXT_IN_ENTITY = /[^%&]+/y;

/** Reads an entity declaration, starting after `<!ENTITY`. */
export function readEntityDeclaration(tokens: Tokens): void {
  const { cursor, reading } = tokens;
  const base = cursor.path;
  const isExternalMarkup = cursor.frames.length > 1;
  tokens.space();
  const isParameter = cursor.take('%');
  if (isParameter) tokens.space();
  const name = tokens.plainName('the name of an entity');
  tokens.space();

  const quote = cursor.match(QUOTE_MARK);
  const text = quote === undefined ? '' : readValue(tokens, quote);
  const systemId =
    quote === undefined ? tokens.externalId('a value in quotes, SYSTEM or PUBLIC', false) : undefined;
  let kind: EntityKind = systemId === undefined ? 'internal' : 'external';
  if (kind === 'external' && !isParameter && tokens.skipSpace() && cursor.take('NDATA')) {
    tokens.space();
    tokens.plainName('the name of a notation');
    kind = 'unparsed';
  }
  tokens.close('ENTITY');

  if (!reading.isProcessing || text === undefined) return;
  if (isParameter) reading.declareParameter(name, systemId === undefined ? { text } : { systemId, base });
  else reading.dtd.entities.declare(new Entity(name, kind, text, isExternalMarkup));
}

/**
 * Reads an entity's replacement text (XML 1.0 §4.5). Character references and parameter entities are replaced
 * now, and general entities when it is used. Returns undefined if it uses an entity that was not read.
 */
function readValue(tokens: Tokens, quote: string): string | undefined {
  const { cursor, reading } = tokens;
  const literal = cursor.frame;
  const start = cursor.at - 1;
  let text = '';
  let isKnown = true;
  while (cursor.frame !== literal || !cursor.take(quote)) {
    if (cursor.isAtEnd) {
      if (cursor.frame === literal) cursor.fail(`the value of the entity is not closed with ${quote}`, start);
      cursor.leave();
    } else if (cursor.sees('%')) {
      if (!reading.enterReference(false)) isKnown = false;
    } else if (cursor.sees('&')) {
      const { written, character } = tokens.reference();
      text += character ?? written;
    } else {
      text += cursor.match(cursor.frame === literal ? TEXT_IN_LITERAL : TEXT_IN_ENTITY);
    }
  }
  return isKnown ? text : undefined;
}
