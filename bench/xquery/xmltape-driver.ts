/** Speaks the protocol of peers.ts for xmltape. The argument is a store. */

import { createInterface } from 'node:readline';
import { openStore } from 'xmltape';
import { packageVersion } from '../project.js';
import { median } from '../statistics.js';

const store = openStore(process.argv[2], { cache: false });
let bytes = 0;

/** The peers write UTF-8, so the text is encoded here too. */
function time(query: string): number {
  const start = performance.now();
  bytes = 0;
  for (const piece of store.xquery(query).serialize()) bytes += Buffer.from(piece).length;
  return performance.now() - start;
}

console.log(`ready ${packageVersion('.')}`);
for await (const line of createInterface({ input: process.stdin })) {
  const fields = line.split(' ');
  const [warmingMs, timingMs] = fields.map(Number);
  const query = Buffer.from(fields[2], 'base64').toString();
  const firstMs = time(query);
  console.log(`first ${firstMs} ${bytes}`);
  for (let spent = firstMs; spent < warmingMs; ) spent += time(query);
  const times: number[] = [];
  for (let spent = 0; spent < timingMs; spent += times[times.length - 1]) times.push(time(query));
  console.log(`warm ${median(times)}`);
}
