import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'vitest';
import { projectRoot } from '../cli/workspace.js';

/** The output of a command that must succeed, without the CRs of CSV and the last line end. */
export function shellOutput(cwd: string, command: string) {
  const { status, stdout, stderr } = spawnSync(
    'sh',
    ['-c', `xmltape() { "$NODE" "$MAIN" "$@"; }\n${command}`],
    {
      cwd,
      env: { ...process.env, NODE: process.execPath, MAIN: join(projectRoot, 'dist/cli/main.js') },
      encoding: 'utf8',
    },
  );
  expect(status, `${command}\n${stderr}`).toBe(0);
  return stdout.replaceAll('\r\n', '\n').trimEnd();
}

/** Each `$ command`, which a backslash or an open quote may continue, with the lines that follow it. */
export function stepsIn(section: string) {
  const blocks = Array.from(section.matchAll(/^```console\n(.*?)^```/gms), ([, block]) => block);
  return blocks
    .flatMap((block) => block.split(/^\$ /m).slice(1))
    .map((step) => {
      const end = (/^(?:'[^']*'|"[^"]*"|\\\n|[^\n])*/.exec(step) as RegExpExecArray)[0].length;
      return { command: step.slice(0, end), output: step.slice(end + 1).trimEnd() };
    });
}
