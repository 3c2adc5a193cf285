import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';

let folder: string;
let bytecode: string;

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'xmltape-launcher-'));
  cpSync('dist/cli', folder, { recursive: true });
  bytecode = join(folder, `command-${process.version}-${process.arch}.bytecode`);
});
afterEach(() => rmSync(folder, { recursive: true }));

function help(...nodeFlags: string[]): string {
  const result = spawnSync(process.execPath, [...nodeFlags, join(folder, 'main.js'), '--help'], {
    encoding: 'utf8',
  });
  expect([result.status, result.stderr]).toEqual([0, '']);
  return result.stdout;
}

test('the command starts from the bytecode that the build made', () => {
  const spy = join(folder, 'spy.js');
  writeFileSync(
    spy,
    `const vm = require('node:vm');
    vm.Script = class extends vm.Script {
      constructor(...args) { super(...args); console.log('rejected:', this.cachedDataRejected); }
    };`,
  );
  expect(help('--require', spy)).toContain('rejected: false');
  const words = ['--require', spy, join(folder, 'main.js'), 'rdf', 'query', '--help'];
  expect(spawnSync(process.execPath, words, { encoding: 'utf8' }).stdout).toMatch(
    /rejected: false.*Usage: xmltape rdf query/s,
  );
});

test('an edit to the bundle takes effect, even one that keeps its length', () => {
  const bundle = join(folder, 'command.js');
  writeFileSync(bundle, readFileSync(bundle, 'utf8').replaceAll('Usage', 'USAGE'));
  expect(help()).toContain('USAGE: xmltape');
});

test.each([
  ['missing', () => rmSync(bytecode)],
  ['empty', () => writeFileSync(bytecode, '')],
  ['damaged', () => writeFileSync(bytecode, readFileSync(bytecode).fill(0, 200_000, 300_000))],
  [
    'unreadable',
    () => {
      rmSync(bytecode);
      mkdirSync(bytecode);
    },
  ],
])('the command runs when its bytecode is %s', (_state, spoil) => {
  spoil();
  expect(help()).toContain('Usage: xmltape');
});
