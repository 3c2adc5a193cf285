import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Dataset, Document } from './dataset.js';
import { answeredDataset } from './real.js';

const ID_OR_REFERENCE = / (id|ref)="(\d+)"/g;
const COPIES = 10;

/**
 * Gives the pieces of an OpenStreetMap file that has each record `copies` times. Nodes still come before ways,
 * and ways before relations. Each copy's ids and references are shifted past those of the copy before it.
 */
export function* repeatRecords(xml: string, copies: number): Iterable<string> {
  let shift = 0;
  for (const [, , id] of xml.matchAll(ID_OR_REFERENCE)) shift = Math.max(shift, Number(id) + 1);
  const bounds = ['<node ', '<way ', '<relation ', '</osm>']
    .map((tag) => xml.indexOf(tag))
    .filter((offset) => offset >= 0);
  yield xml.slice(0, bounds[0]);
  for (let kind = 0; kind < bounds.length - 1; kind++) {
    const records = xml.slice(bounds[kind], bounds[kind + 1]);
    for (let copy = 0; copy < copies; copy++) {
      yield records.replace(ID_OR_REFERENCE, (_, name, id) => ` ${name}="${Number(id) + copy * shift}"`);
    }
  }
  yield xml.slice(bounds.at(-1));
}

export const osm: Dataset = answeredDataset({
  name: 'osm',
  file: 'data/osm/osm.xml.gz',
  answerFile: 'answers/osm.tsv',
  origin: 'a real extract, repeated 8 times',
  prepareTenfold(folder, _recipe, original): Document {
    const xmlPath = join(folder, 'osm-tenfold.xml');
    writeFileSync(xmlPath, '');
    // Latin-1 gives every byte back as it was, whatever the file's encoding.
    for (const piece of repeatRecords(readFileSync(original.xmlPath, 'latin1'), COPIES)) {
      appendFileSync(xmlPath, piece, 'latin1');
    }
    // Every query selects within records, so it has ten times the matches. Their text differs by the shift.
    const answers = new Map([...original.answers].map(([id, { count }]) => [id, { count: count * COPIES }]));
    return { xmlPath, origin: 'a real extract, repeated 80 times', answers };
  },
});
