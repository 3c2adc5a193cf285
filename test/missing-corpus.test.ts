import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot } from './cli/workspace.js';
import { temporaryFolder } from './helpers/stores.js';

test.each([
  { outcome: 'fails', CI: 'true', status: 1 },
  { outcome: 'is skipped', CI: '', status: 0 },
])('without its data, a corpus test $outcome when CI is "$CI"', ({ CI, status }) => {
  const vitest = join(projectRoot, 'node_modules/vitest/vitest.mjs');
  const run = spawnSync(
    process.execPath,
    [vitest, 'run', '--project', 'corpus', 'test/corpus/dblp.test.ts'],
    {
      cwd: projectRoot,
      env: { ...process.env, CI, XMLTAPE_DATA: join(temporaryFolder(), 'absent') },
      encoding: 'utf8',
    },
  );
  expect(run.stderr).toContain('there is no data folder at');
  expect(run.status).toBe(status);
});
