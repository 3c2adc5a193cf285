/** The XQuery questions of the data folder, with their answers. */

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { inDataFolder } from '../datasets/real.js';

export interface XQueryQuestion {
  id: string;
  query: string;
  checksum: string;
}

function rowsOf(name: string): string[][] {
  const [, ...lines] = readFileSync(inDataFolder(name), 'utf8').trim().split(/\r?\n/);
  return lines.map((line) => line.split('\t'));
}

/** Gives XMark's twenty, as the QT3 suite has them. A checksum is of the result in canonical form. */
export function xmarkQuestions(): XQueryQuestion[] {
  const set = execFileSync('tar', [
    '-xzOf',
    inDataFolder('suites/qt3.tar.gz'),
    'qt3/app/XMark.xml',
  ]).toString();
  return rowsOf('answers/xmark-xquery.tsv').map(([id, checksum]) => {
    const testCase = set.slice(set.indexOf(`<test-case name="${id}">`));
    const [, query] = /<test>\s*<!\[CDATA\[(.*?)\]\]>/s.exec(testCase) as RegExpExecArray;
    return { id: id.replace('XMark-', ''), query, checksum };
  });
}

/** Gives the questions on one data set. A checksum is of the items' string-values, each followed by NUL. */
export function everydayQuestions(dataset: string): XQueryQuestion[] {
  return rowsOf('answers/xquery.tsv')
    .filter(([, data]) => data === dataset)
    .map(([id, , , , checksum, query]) => ({ id, query, checksum }));
}
