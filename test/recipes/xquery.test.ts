/** Runs the commands of docs/xquery.md in a shell, on the samples. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot, Workspace } from '../cli/workspace.js';
import { shellOutput, stepsIn } from './shell.js';

const page = readFileSync(join(projectRoot, 'docs/xquery.md'), 'utf8');
const questions = page.split(/^\*\*(?=\d+\. )/m).slice(1);
const workspace = new Workspace();

test('the page has ten questions', () => {
  expect(questions).toHaveLength(10);
});

test.for(questions.map((text) => ({ title: text.slice(0, text.indexOf('**')), text })))(
  '$title',
  ({ text }) => {
    const steps = stepsIn(text);
    expect(steps.at(-1).output).not.toBe('');
    for (const { command, output } of steps)
      expect(shellOutput(workspace.folder, command), command).toBe(output);
  },
);
