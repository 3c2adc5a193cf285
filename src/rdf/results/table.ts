type Cells = readonly string[];

const MEASURED_ROWS = 1000;
const MEASURED_CHARACTERS: number = 2 ** 20;
/** A cell wider than this does not widen its column. It only pushes the rest of its own row to the right. */
const WIDEST_ALIGNED_CELL = 120;
const GAP = '  ';

const PRINTABLE_ASCII = /^[ -~]*$/;
const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/u;
const DOUBLE_WIDTH =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/u;

/**
 * Yields a table with aligned columns and a ruled header. The first rows set the widths, and only they are
 * held in memory.
 */
export function* tableLines(header: Cells, rows: Iterable<Cells>): Generator<string> {
  const held: Cells[] = [];
  let heldCharacters = 0;
  let widths: number[] | undefined;
  for (const cells of rows) {
    if (widths) {
      yield line(cells, widths);
      continue;
    }
    held.push(cells);
    for (const cell of cells) heldCharacters += cell.length;
    if (held.length >= MEASURED_ROWS || heldCharacters >= MEASURED_CHARACTERS) {
      widths = yield* firstLines(header, held);
    }
  }
  if (!widths) yield* firstLines(header, held);
}

/** Yields the header and the first rows, and returns the column widths that it chose. */
function* firstLines(header: Cells, rows: readonly Cells[]): Generator<string, number[]> {
  const widths = header.map((name, column) => {
    const cellWidths = rows.map((cells) => displayWidth(cells[column]));
    return Math.max(displayWidth(name), ...cellWidths.filter((width) => width <= WIDEST_ALIGNED_CELL));
  });
  const rule = widths.map((width) => '-'.repeat(width));
  for (const cells of [header, rule, ...rows]) yield line(cells, widths);
  return widths;
}

function line(cells: Cells, widths: readonly number[]): string {
  const padded = cells.map(
    (cell, column) => cell + ' '.repeat(Math.max(0, widths[column] - displayWidth(cell))),
  );
  return `${padded.join(GAP).trimEnd()}\n`;
}

/** Estimates how many terminal columns the text takes. */
function displayWidth(text: string): number {
  if (PRINTABLE_ASCII.test(text)) return text.length;
  let width = 0;
  for (const character of text) {
    if (!ZERO_WIDTH.test(character)) width += DOUBLE_WIDTH.test(character) ? 2 : 1;
  }
  return width;
}
