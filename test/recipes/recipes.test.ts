/** Runs the commands of docs/recipes.md in a shell, on the samples packed as the real dumps are. */

import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { projectRoot, Workspace } from '../cli/workspace.js';
import { isSkippable } from '../helpers/programs.js';
import { shellOutput, stepsIn } from './shell.js';

const page = readFileSync(join(projectRoot, 'docs/recipes.md'), 'utf8');
const sections = new Map(
  page
    .split(/^## /m)
    .slice(1)
    .map((text) => [text.slice(0, text.indexOf('\n')), text]),
);
const workspace = new Workspace();

const outputOf = (command: string, folder = '') => shellOutput(workspace.path(folder), command);

function gzip(name: string) {
  const path = workspace.path(name);
  writeFileSync(`${path}.gz`, gzipSync(readFileSync(path)));
  rmSync(path);
}

function packPubMed() {
  for (const folder of ['pubmed/baseline', 'pubmed/updatefiles']) {
    for (const name of readdirSync(workspace.path(folder))) {
      gzip(`${folder}/${name}`);
      workspace.write(`${folder}/${name}.gz.md5`, 'not XML');
    }
  }
}

const RECIPES = [
  { title: 'dblp', folder: 'dblp', pack: () => gzip('dblp/dblp.xml') },
  {
    title: 'Wikipedia',
    folder: 'wikipedia',
    needs: 'bzip2',
    pack: () => outputOf('bzip2 *.xml', 'wikipedia'),
  },
  { title: 'PubMed', folder: 'pubmed', pack: packPubMed },
  { title: 'OpenStreetMap', folder: 'osm', needs: 'bzip2', pack: () => outputOf('bzip2 map.osm', 'osm') },
  {
    title: 'Apple Health',
    folder: 'apple-health',
    needs: 'zip',
    pack: () => outputOf('zip -rm export.zip *', 'apple-health'),
  },
  {
    title: 'Stack Exchange',
    folder: 'stack-exchange',
    needs: '7z',
    pack: () => outputOf('7z a -sdel cooking.stackexchange.com.7z *.xml', 'stack-exchange'),
  },
  {
    title: 'Patents',
    folder: 'patents',
    needs: 'zip',
    pack: () => outputOf('zip -m ipg240102.zip *.xml', 'patents'),
  },
];
const TABLE_TITLE = 'From xmllint and xmlstarlet';

test('every section of the page is tested', () => {
  expect([...sections.keys()]).toEqual([...RECIPES.map(({ title }) => title), TABLE_TITLE]);
});

test.for(RECIPES)(
  'the recipe for $title prints what the page shows',
  ({ title, folder, needs, pack }, { skip }) => {
    if (needs) skip(isSkippable(needs), `${needs} is not installed`);
    pack?.();
    const steps = stepsIn(sections.get(title));
    expect(steps.filter(({ output }) => output !== '').length).toBeGreaterThan(1);
    for (const { command, output } of steps) expect(outputOf(command, folder), command).toBe(output);
  },
);

describe('the table of equivalents', () => {
  const expected = {
    'Matches as XML': '<translator>Constance Garnett</translator>\n<translator>Ada Lovelace</translator>',
    'Their text': 'Constance Garnett\nAda Lovelace',
    'Their number': '8',
    'The first few': '<year>1818</year>\n<year>1862</year>',
    'One string': 'Reading Room',
    'A variable': 'Les Misérables',
    'A namespace': '3',
    'Any namespace': '3',
    'A table': 'id,year\nb3,1866\nb7,1842',
    'Indented XML': expect.stringContaining('\n      <title>Crime and Punishment</title>\n'),
    'The distinct paths': expect.stringContaining('library/shelf/shelf/book/note/cite/em'),
    'A check of well-formedness': '',
  };
  const rows = Array.from(
    sections.get(TABLE_TITLE).matchAll(/^\| (.+) \| `(.+)` \| `(.+)` \|$/gm),
    ([, task, theirs, ours]) => ({ task, theirs, ours }),
  );

  test('has a row for each expected output', () => {
    expect(rows.map(({ task }) => task)).toEqual(Object.keys(expected));
  });

  test.for(rows)('$task, with xmltape', ({ task, ours }) => {
    expect(outputOf(ours)).toEqual(expected[task]);
  });

  test.for(rows)('$task, with the other tool', ({ task, theirs }, { skip }) => {
    const [program] = theirs.split(' ');
    skip(isSkippable(program), `${program} is not installed`);
    expect(outputOf(theirs)).toEqual(expected[task]);
  });
});
