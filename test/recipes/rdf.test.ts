/** Runs the commands and the programs of the pages on RDF. */

import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot, Workspace } from '../cli/workspace.js';
import { shellOutput, stepsIn } from './shell.js';

const pageOf = (name: string) => readFileSync(join(projectRoot, 'docs', name), 'utf8');
const workspace = new Workspace();
mkdirSync(workspace.path('node_modules'));
symlinkSync(projectRoot, workspace.path('node_modules/xmltape'), 'junction');

test.each(['rdf.md', 'valid-time.md'])('the commands of %s print what it shows', (name) => {
  const steps = stepsIn(pageOf(name));
  expect(steps.length).toBeGreaterThan(2);
  for (const { command, output } of steps)
    expect(shellOutput(workspace.folder, command), command).toBe(output);
});

test('each program prints what its comments say', () => {
  const programs = Array.from(pageOf('rdf.md').matchAll(/^```js\n(.*?)^```/gms), ([, code]) => code);
  expect(programs.length).toBeGreaterThan(0);
  for (const code of programs) {
    workspace.write('program.mjs', code);
    const expected = Array.from(code.matchAll(/; \/\/ (.*)/g), ([, line]) => line).join('\n');
    expect(shellOutput(workspace.folder, '"$NODE" program.mjs')).toBe(expected);
  }
});
