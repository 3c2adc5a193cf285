import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { projectRoot, Workspace } from '../cli/workspace.js';
import { ENDLESS_QUERY, serveByCommand } from './serving.js';

const workspace = new Workspace();

it.each(['SIGINT', 'SIGTERM'] as const)(
  'serves a file until %s, even with a query running',
  async (signal) => {
    const { child, finish, printed, client } = await serveByCommand(workspace, 'library.xml');
    expect(printed).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\n$/);
    const endless = client.query(ENDLESS_QUERY).catch(() => 'cut off');
    expect((await client.get('/api/info')).json).toMatchObject({ name: 'library.xml', documents: 1 });
    child.kill(signal);
    expect(await finish()).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/Press Ctrl-C to stop\.\n$/),
    });
    expect(await endless).toBe('cut off');
  },
);

it('takes its time limit from --timeout, and says when a port is in use', async () => {
  const { client } = await serveByCommand(workspace, 'library.xml', '--timeout', '20');
  expect((await client.query(ENDLESS_QUERY)).error.message).toContain('limit of 20 ms');
  const { port } = new URL(client.url);
  expect(workspace.run('serve', 'library.xml', '--port', port)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(`xmltape: cannot listen on 127.0.0.1:${port}: the port is in use\n`),
  });
});

it.each([
  [['library.xml', '--port', '70000'], '--port takes at most 65535'],
  [['library.xml', '--workers', '0'], '--workers takes a whole number of at least 1'],
  [['nowhere', '--port', '0'], 'there is no store or file at nowhere'],
  [['empty', '--port', '0'], 'empty is not a store'],
])('refuses %j', (args, message) => {
  mkdirSync(workspace.path('empty'), { recursive: true });
  expect(workspace.run('serve', ...args)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

it('is neither parsed nor loaded by a query', () => {
  const bin = join(projectRoot, 'dist/cli/main.js');
  expect(readFileSync(bin, 'utf8')).not.toContain('node:http');
  workspace.write(
    'loaded.cjs',
    "process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));",
  );
  const args = ['--require', './loaded.cjs', bin, 'query', 'library.xml', '1'];
  const { stderr } = spawnSync(process.execPath, args, { cwd: workspace.folder, encoding: 'utf8' });
  expect(stderr).toMatch(/main\.js$/m);
  expect(stderr).not.toMatch(/(server|query-worker|rdf|rdf-reading)\.js$/m);
});

it.each(['main', 'server', 'query-worker'])('keeps the RDF code and its libraries out of %s.js', (bundle) => {
  const code = readFileSync(join(projectRoot, `dist/cli/${bundle}.js`), 'utf8');
  expect(code).not.toMatch(/rdf-data-factory|rdfxml-streaming-parser/);
});
