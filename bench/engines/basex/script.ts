// Commands in BaseX's XML script syntax, which keeps quotes and semicolons in a query intact.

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

function queryScript(xquery: string, batches: readonly number[]): string {
  return script(
    set('queryinfo', true),
    set('serialize', false),
    ...batches.map((runs) => `${set('runs', runs)}<xquery>${escapeText(xquery)}</xquery>`),
  );
}

/** An ampersand is plain text in an XPath literal, and starts a reference in XQuery. */
export function toXQuery(xpath: string): string {
  return xpath.replaceAll('&', '&amp;');
}

function idsOf(xpath: string): string {
  return `db:node-pre(${toXQuery(xpath)})`;
}

/** Whitespace is kept, and the indexes are BaseX's defaults. */
export function createScript(xmlPath: string): string {
  return script(set('chop', false), `<create-db name="${DATABASE}">${escapeText(xmlPath)}</create-db>`);
}

/** One run that returns the ids. Unlike `count()`, it cannot be answered from statistics. */
export function countScript(xpath: string): string {
  return queryScript(idsOf(xpath), [1]);
}

/**
 * One command for each batch of runs. `prof:void` pulls every id and is never optimised away. Returning
 * the ids would add the cost of serialising them, which `SERIALIZE false` only sends to a null stream.
 */
export function timingScript(xpath: string, batches: readonly number[]): string {
  return queryScript(`prof:void(${idsOf(xpath)})`, batches);
}
