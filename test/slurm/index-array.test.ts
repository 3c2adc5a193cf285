/** Runs samples/slurm/index-array.sh on a real Slurm cluster. Start it with `npm run test:slurm`. */

import fs from 'node:fs';
import { join } from 'node:path';
import { beforeAll, beforeEach, expect, test } from 'vitest';
import { projectRoot } from '../cli/workspace.js';
import { library } from '../faults/samples.mjs';
import { answersOf } from '../store/collections/answers.js';
import { Cluster, eventually, NODES } from './cluster.js';

const folder = process.env.XMLTAPE_SLURM_FOLDER;
if (!folder) throw new Error('This test starts daemons, so run it only with `npm run test:slurm`.');
const script = join(projectRoot, 'samples/slurm/index-array.sh');
const cluster = new Cluster(folder);
const at = (...names: string[]) => join(folder, ...names);
const read = (...names: string[]) => fs.readFileSync(at(...names), 'utf8');
const workFolder = (store: string) => fs.readdirSync(folder).find((name) => name.startsWith(`${store}.job-`));
const runs = () =>
  read('runs.jsonl')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

beforeAll(async () => {
  for (const name of ['bin', 'xml files']) fs.mkdirSync(at(name));
  const command = [
    process.execPath,
    '--import',
    join(projectRoot, 'test/slurm/stall.mjs'),
    join(projectRoot, 'dist/cli/main.js'),
  ];
  fs.writeFileSync(at('bin/xmltape'), `#!/bin/sh\nexec '${command.join("' '")}' "$@"\n`, { mode: 0o755 });
  for (let file = 0; file < 30; file++)
    fs.writeFileSync(at('xml files', `${file}.xml`), library(`edition ${file}`, 10 + ((file * 37) % 90)));
  cluster.run('xmltape', 'index', 'xml files', '-o', 'whole');
  await cluster.start();
});

beforeEach(({ onTestFailed }) => {
  for (const name of fs.readdirSync(folder)) if (/^(stall|runs)/.test(name)) fs.rmSync(at(name));
  onTestFailed(() =>
    console.error(cluster.run('sh', '-c', 'squeue --states=all; tail -n 20 *.log *.job-*/*.log')),
  );
});

async function endStateOf(job: string) {
  await eventually(() => expect(cluster.stateOf(job)).toMatch(/COMPLETED|FAILED|CANCELLED/));
  return cluster.stateOf(job);
}

/** Waits until a task hangs, checks that it left a lock in `store`, and requeues it on the other node. */
async function killAndRequeue(task: string, store: () => string) {
  const { job, node } = await eventually(() => JSON.parse(read(`stalled-${task}`)));
  await cluster.requeueAwayFrom(node, job);
  expect(fs.readdirSync(store()).filter((name) => name.endsWith('.lock'))).toHaveLength(1);
  return [
    { task, job, restarts: 0, node },
    { task, job, restarts: 1, node: NODES.find((other) => other !== node) },
  ];
}

test('11 shards on two nodes, of which one is killed and requeued, merge into the store of one build', async () => {
  fs.writeFileSync(at('stall-2'), '');
  const merge = cluster.run(script, '11', 'merged', 'xml files');
  const attempts = await killAndRequeue('2', () => at(workFolder('merged'), 'attempts/2.0'));
  expect(await endStateOf(merge)).toBe('COMPLETED');
  expect(runs().filter(({ task }) => task === '2')).toEqual(attempts);
  expect(runs()).toHaveLength(11 + 1 + 1);
  expect(fs.readdirSync(at(workFolder('merged'))).filter((name) => !name.endsWith('.log'))).toEqual([
    'merged',
  ]);
  expect(answersOf(at('merged'))).toEqual(answersOf(at('whole')));
});

test('a merge that is killed waits on the other node for its lock to expire', async () => {
  fs.writeFileSync(at('stall-merge'), '');
  const merge = cluster.run(script, '2', 'again/', 'xml files', '--page-size', '512');
  const attempts = await killAndRequeue('merge', () => at('again'));
  expect(await endStateOf(merge)).toBe('COMPLETED');
  expect(runs().filter(({ task }) => task === 'merge')).toEqual(attempts);
  expect(read(workFolder('again'), 'merge.log')).toMatch(/Waiting 65 s.*Merged 2 stores/s);
  expect(answersOf(at('again'))).toEqual(answersOf(at('whole')));
});

test('the array of exports in docs/clusters.md gives the whole table', async () => {
  const page = fs.readFileSync(join(projectRoot, 'docs/clusters.md'), 'utf8');
  const [, submit, collect] = /^ {4}(sbatch .*)\n {4}(.*)$/m.exec(page);
  const adapted = submit
    .replace('sbatch', 'sbatch --wait')
    .replace('/scratch/pubmed //PubmedArticle', 'whole //book');
  cluster.run('bash', '-ec', `${adapted}\n${collect}`);
  expect(read('pubmed.csv')).toBe(answersOf(at('whole')).table);
});

test('a shard that fails cancels the merge', async () => {
  fs.writeFileSync(at('bad.xml'), '<a><b></a>');
  const merge = cluster.run(script, '2', 'failed', 'xml files', 'bad.xml');
  expect(await endStateOf(merge)).toBe('CANCELLED');
  expect(read(workFolder('failed'), 'index-2.log')).toContain('bad.xml:1:');
  expect(fs.existsSync(at('failed'))).toBe(false);
});
