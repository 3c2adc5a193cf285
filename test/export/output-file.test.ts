import { execFileSync, spawnSync } from 'node:child_process';
import {
  chmodSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { projectRoot, Workspace } from '../cli/workspace.js';
import { duckdb, sqlString } from '../helpers/duckdb.js';

const workspace = new Workspace();
const ARGS = ['export', 'store', '//p'];
const CSV = 'n,m\r\n1,é\r\n';
const exportTo = (path: string, ...flags: string[]) => workspace.run(...ARGS, '-o', path, ...flags);
const read = (path: string) => readFileSync(workspace.path(path), 'utf8');
const COMMAND = `"${process.execPath}" "${join(projectRoot, 'dist/cli/main.js')}"`;
const shell = (script: string) =>
  spawnSync('sh', ['-c', script], { cwd: workspace.folder, encoding: 'utf8' });

beforeAll(() => {
  workspace.write('in.xml', '<r><p n="1" m="é"/></r>');
  workspace.write('long.xml', `<r>${'<p>some text</p>'.repeat(20_000)}</r>`);
  workspace.run('index', 'in.xml', '-o', 'store');
  workspace.run('index', 'long.xml', '-o', 'long');
});

test.each([
  ['t.csv', [], CSV],
  ['t.TSV', [], 'n\tm\n1\té\n'],
  ['t.ndjson', [], '{"n":"1","m":"é"}\n'],
  ['table', [], CSV],
  ['t.parquet', ['--format', 'csv'], CSV],
  ['t.dat', ['--format', 'csv'], CSV],
])('-o %s %j chooses the format', (path, flags, text) => {
  expect(exportTo(path, ...flags)).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(read(path)).toBe(text);
});

test('Parquet goes to a file or a pipe', async () => {
  exportTo('a.parquet');
  expect(await duckdb(`FROM ${sqlString(workspace.path('a.parquet'))}`)).toEqual([['1', 'é']]);
  expect(workspace.run(...ARGS, '--format', 'parquet').stdout).toBe(read('a.parquet'));
});

test.each([
  ['t.xlsx', 'add --excel'],
  ['t.csv.gz', 'choose with --format'],
  ['missing/t.csv', 'its folder does not exist'],
  ['store', 'is a folder'],
  ['new/', 'is a folder'],
  ['store/t.csv', 'inside the store'],
])('-o %s is refused', (path, message) => {
  const before = readdirSync(workspace.folder, { recursive: true });
  expect(exportTo(path)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(readdirSync(workspace.folder, { recursive: true })).toEqual(before);
});

test('the input is never replaced, by any name', () => {
  linkSync(workspace.path('in.xml'), workspace.path('same.csv'));
  expect(workspace.run('export', 'in.xml', '//p', '-o', 'same.csv').stderr).toContain('is the input');
  expect(exportTo('./in.xml', '--format', 'csv').stderr).toContain('is a document of the store');
  expect(read('in.xml')).toContain('<r>');
});

describe.skipIf(process.platform === 'win32')('on Unix', () => {
  const expectUntouched = (folder: string) => {
    expect(readdirSync(workspace.path(folder))).toEqual(['t.csv']);
    expect(read(`${folder}/t.csv`)).toBe('old');
  };

  test('a write that fails leaves the old file and nothing else', () => {
    workspace.write('full/t.csv', 'old');
    const { status, stderr } = shell(`ulimit -f 20; ${COMMAND} export long //p -o full/t.csv`);
    expect([status, stderr]).toEqual([2, expect.stringContaining('cannot write full/t.csv')]);
    expectUntouched('full');
  });

  test.each(['SIGINT', 'SIGTERM', 'SIGHUP'] as const)(
    '%s leaves the old file and nothing else',
    async (signal) => {
      workspace.write(`${signal}/t.csv`, 'old');
      // Each row holds the whole document, so the export cannot end before the signal comes.
      const { child, finish } = workspace.start([
        'export',
        'long',
        '//p',
        '--field',
        'all=..',
        '-o',
        `${signal}/t.csv`,
      ]);
      while (readdirSync(workspace.path(signal)).length === 1 && child.exitCode === null) await setTimeout(2);
      child.kill(signal);
      expect(await finish()).toMatchObject({ signal, stderr: expect.stringContaining('was not written') });
      expectUntouched(signal);
    },
  );

  test('a link stays a link, and its file keeps its mode', () => {
    workspace.write('real/t.csv', 'old');
    chmodSync(workspace.path('real/t.csv'), 0o660);
    mkdirSync(workspace.path('links'));
    for (const name of ['t.csv', 'new.csv']) {
      symlinkSync(`../real/${name}`, workspace.path(`links/${name}`));
      exportTo(`links/${name}`);
      expect([read(`real/${name}`), lstatSync(workspace.path(`links/${name}`)).isSymbolicLink()]).toEqual([
        CSV,
        true,
      ]);
    }
    expect(statSync(workspace.path('real/t.csv')).mode & 0o777).toBe(0o660);
  });

  test('a link into the store, or to itself, is refused', () => {
    symlinkSync('store/t.csv', workspace.path('sly.csv'));
    symlinkSync('loop.csv', workspace.path('loop.csv'));
    expect(exportTo('sly.csv').stderr).toContain('inside the store');
    expect(exportTo('loop.csv').stderr).toContain('form a loop');
  });

  test('standard output is written where it stands', () => {
    expect(exportTo('-').stdout).toBe(CSV);
    expect(exportTo('/dev/stdout').stdout).toBe(CSV);
    shell(`echo first > log; ${COMMAND} export store //p -o /dev/stdout >> log`);
    expect(read('log')).toBe(`first\n${CSV}`);
  });

  test('a FIFO is written, and stays one', async () => {
    execFileSync('mkfifo', [workspace.path('fifo')]);
    const { finish } = workspace.start([...ARGS, '-o', 'fifo']);
    expect(await readFile(workspace.path('fifo'), 'utf8')).toBe(CSV);
    expect([(await finish()).status, statSync(workspace.path('fifo')).isFIFO()]).toEqual([0, true]);
  });

  test.runIf(process.platform === 'linux')('Parquet is not printed to a terminal', () => {
    const { status, stdout } = shell(`script -qec '${COMMAND} export store //p --format parquet' /dev/null`);
    expect([status, stdout]).toEqual([2, expect.stringContaining('-o table.parquet')]);
  });
});
