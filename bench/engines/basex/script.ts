// Commands in BaseX's XML script syntax, which keeps quotes and semicolons in a query intact.
import { type Mode, replaceDefaultPrefix } from '../engine.js';

export const DATABASE = 'bench';

/** The result is printable ASCII, so it is one line and the same in every locale. */
function escapeText(text: string): string {
  return text
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replace(/[^ -~]/gu, (character) => `&#${character.codePointAt(0)};`);
}

function set(option: string, value: boolean | number): string {
  return `<set option="${option}">${value}</set>`;
}

function script(...commands: string[]): string {
  return `<commands>${commands.join('')}</commands>`;
}

function query(xquery: string): string {
  return `<xquery>${escapeText(xquery)}</xquery>`;
}

/** An ampersand is plain text in an XPath literal, and starts a reference in XQuery. */
export function toXQuery(xpath: string): string {
  return replaceDefaultPrefix(xpath, '*:').replaceAll('&', '&amp;');
}

/** Whitespace is kept, and the indexes are BaseX's defaults. */
export function createScript(xmlPath: string): string {
  return script(set('chop', false), `<create-db name="${DATABASE}">${escapeText(xmlPath)}</create-db>`);
}

/** Prints the number of matches, and the SHA-256 of their string-values with a NUL byte after each. */
export function answerScript(xpath: string): string {
  const bytes = "bin:join($texts ! (convert:string-to-base64(.), bin:hex('00')))";
  const answer = `string-join(('answer', count($texts), xs:hexBinary(hash:sha256(${bytes}))), ' ')`;
  return script(
    set('queryinfo', false),
    set('serialize', true),
    set('runs', 1),
    query(`let $texts := (${toXQuery(xpath)}) ! string() return ${answer}`),
  );
}

/**
 * One command for each batch of runs. `prof:void` pulls every id or text and is never optimised away. Returning
 * them would add the cost of serialising them, which `SERIALIZE false` only sends to a null stream.
 */
export function timingScript(xpath: string, mode: Mode, batches: readonly number[]): string {
  const items = mode === 'ids' ? `db:node-pre(${toXQuery(xpath)})` : `(${toXQuery(xpath)}) ! string()`;
  return script(
    set('queryinfo', true),
    set('serialize', false),
    ...batches.map((runs) => set('runs', runs) + query(`prof:void(${items})`)),
  );
}
