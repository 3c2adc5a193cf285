import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { duckdb, sqlString } from '../helpers/duckdb.js';

const projectRoot = fileURLToPath(new URL('../..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'xmltape-install-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** Under a git hook, these would point the commands below at the project's own repository. */
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_')));

function run(cwd: string, command: string, ...args: string[]) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, env, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${error ?? stdout + stderr}`);
  return stdout;
}

/** The work tree as a fresh clone would have it, so that packing must build, and leaves dist/ alone. */
function copyProject(name: string) {
  const copy = join(scratch, name);
  const leftOut = ['.git', 'node_modules', 'dist', 'tapes'];
  for (const entry of readdirSync(projectRoot)) {
    if (!leftOut.includes(entry)) cpSync(join(projectRoot, entry), join(copy, entry), { recursive: true });
  }
  return copy;
}

function packTarball() {
  const copy = copyProject('packed');
  symlinkSync(join(projectRoot, 'node_modules'), join(copy, 'node_modules'), 'junction');
  const fileName = run(copy, 'npm', 'pack').trim().split('\n').at(-1);
  return join(copy, String(fileName));
}

function commitRepository() {
  const copy = copyProject('repository');
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  run(copy, 'git', 'init');
  run(copy, 'git', 'add', '.');
  run(copy, 'git', ...settings.flatMap((setting) => ['-c', setting]), 'commit', '-m', 'Snapshot');
  return `git+${pathToFileURL(copy)}`;
}

const program = `
import { buildIndex, openStore, type Store, XmlTapeError } from 'xmltape';
import { loadRdf, openRdfStore } from 'xmltape/rdf';

await buildIndex('library.xml.bz2', 'store');
const store: Store = openStore('store');
const count: number = store.query('//book').count();
console.log(count);
try {
  store.query('//book[').count();
} catch (error) {
  if (error instanceof XmlTapeError) console.log(error.code);
}
for (const item of store.xquery('max(//year) - min(//year) > 0')) console.log(item);
const pieces: Uint8Array[] = [...store.export('//book', { format: 'parquet' })];
console.log(Buffer.concat(pieces).toString('latin1', 0, 4));
store.close();

await loadRdf('people.rdf', 'people');
const result = openRdfStore('people').query('SELECT ?o { ?s <http://example.org/title> ?o }');
if (result.type === 'select') for (const { o } of result) console.log(o?.value);

// @ts-expect-error This would compile if the declarations were missing or loose.
export const misuse = () => store.query('//book', { strategy: 'fastest' });
`;

describe.each([
  { origin: 'tarball', make: packTarball, flags: ['--ignore-scripts'] },
  { origin: 'git', make: commitRepository, flags: [] },
])('installed from $origin', ({ origin, make, flags }) => {
  const app = join(scratch, `${origin}-app`);

  beforeAll(() => {
    mkdirSync(app);
    writeFileSync(join(app, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
    for (const name of ['library.xml', 'people.rdf'])
      cpSync(join(projectRoot, 'samples', name), join(app, name));
    run(app, 'bzip2', '--keep', 'library.xml');
    run(app, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...flags, make());
  });

  it('the command works', () => {
    const bin = join(app, 'node_modules/.bin/xmltape');
    expect(run(app, bin, 'query', 'library.xml', '//book', '--count')).toBe('8\n');
    run(app, bin, 'rdf', 'load', 'people.rdf', '-o', 'writers');
    expect(run(app, bin, 'rdf', 'query', 'writers', 'ASK { ?s ?p 1802 }')).toBe('true\n');
    expect(run(app, bin, '--version')).toMatch(/^\d+\.\d+\.\d+/);
  });

  it('the command indexes a .bz2 file, runs an XQuery and writes Parquet', async () => {
    const bin = join(app, 'node_modules/.bin/xmltape');
    run(app, bin, 'index', 'library.xml.bz2', '-o', 'books');
    const earliest = '(for $b in //book order by number($b/year) return string($b/year))[1]';
    expect(run(app, bin, 'xquery', 'books', earliest)).toBe('1801\n');
    run(app, bin, 'export', 'books', '//book', '-o', 'books.parquet');
    const table = sqlString(join(app, 'books.parquet'));
    expect(await duckdb(`SELECT count(*), min(year) FROM ${table}`)).toEqual([['8', '1801']]);
  });

  it('a strict TypeScript program compiles and runs', () => {
    const compilerOptions = {
      strict: true,
      target: 'es2023',
      module: 'nodenext',
      types: ['node'],
      typeRoots: [join(projectRoot, 'node_modules/@types')],
    };
    writeFileSync(join(app, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['program.ts'] }));
    writeFileSync(join(app, 'program.ts'), program);
    run(app, join(projectRoot, 'node_modules/.bin/tsc'));
    expect(run(app, process.execPath, 'program.js')).toBe('8\nXPATH_SYNTAX\ntrue\nPAR1\nLes Misérables\n');
  });
});
