import { existsSync, readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { expect, it } from 'vitest';
import { Workspace } from '../cli/workspace.js';
import { type Client, serveByCommand } from './serving.js';

const CLIENTS = 50;
const RECORDS = 5000;
const GROUPS = 50;
const REQUESTS_PER_ROUND = 20;
const WARM_UP_ROUNDS = 4;
const MEASURED_ROUNDS = 4;
const MARGIN = 1.15;

const recordXml = (key: number) =>
  `<record key="k${key}" group="${key % GROUPS}"><size>${key * 3}</size></record>`;

/** Each takes a key, and gives what the server said and what it should have. No two keys have one answer. */
const checks: ((client: Client, key: number) => Promise<[unknown, unknown]>)[] = [
  async (client, key) => [(await client.query(`count(//record[size < ${key * 3}])`)).value, String(key)],
  async (client, key) => [
    (await client.query(`string(//record[@key = 'k${key}']/size)`)).value,
    String(key * 3),
  ],
  async (client, key) => {
    const { total, matches } = await client.query('//record', { offset: key, limit: 20 });
    const keys = Array.from({ length: Math.min(20, RECORDS - key) }, (_, index) => key + index);
    return [
      [total, matches.map(({ xml }) => xml)],
      [RECORDS, keys.map(recordXml)],
    ];
  },
  async (client, key) => {
    const { version, matches } = await client.query(`/records/record[${key + 1}]`);
    return [(await client.get('/api/node', { id: matches[0].id, version })).json.xml, recordXml(key)];
  },
  async (client, key) => {
    const { json } = await client.get('/api/explain', { xpath: `//record[@group = '${key % GROUPS}']` });
    return [json.rows, RECORDS / GROUPS];
  },
  async (client, key) => [(await client.query(`//record[${key}`)).error.message.includes(`[${key}\n`), true],
];

function residentMegabytes(pid: number | undefined) {
  return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024;
}

it.runIf(existsSync('/proc/self/status'))(
  'answers 50 clients rightly, in steady memory',
  async ({ annotate }) => {
    const workspace = new Workspace();
    workspace.write(
      'records.xml',
      `<records>${Array.from({ length: RECORDS }, (_, key) => recordXml(key)).join('')}</records>`,
    );
    const { client, child } = await serveByCommand(workspace, 'records.xml', '--workers', '2');
    const wrong: unknown[] = [];
    let asked = 0;

    async function askRepeatedly() {
      for (let request = 0; request < REQUESTS_PER_ROUND; request++) {
        const turn = asked++;
        const [actual, expected] = await checks[turn % checks.length](client, (turn * 7919) % RECORDS);
        if (!isDeepStrictEqual(actual, expected)) wrong.push({ turn, actual, expected });
      }
    }

    const memory: number[] = [];
    for (let round = 0; round < WARM_UP_ROUNDS + MEASURED_ROUNDS; round++) {
      await Promise.all(Array.from({ length: CLIENTS }, askRepeatedly));
      memory.push(Math.round(residentMegabytes(child.pid)));
    }
    await annotate(`${asked} checks; resident MB after each round: ${memory.join(' ')}`);
    expect(wrong).toEqual([]);
    // Memory rises and falls between collections, so a low of the end is compared with a high of the start.
    const warm = Math.max(...memory.slice(0, WARM_UP_ROUNDS));
    expect(Math.min(...memory.slice(-3))).toBeLessThan(warm * MARGIN);
  },
);
