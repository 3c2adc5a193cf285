import { createInterface } from 'node:readline';

export type Select = (xpath: string) => readonly unknown[];

/** The body of a driver program, in the two forms that in-memory-runner.ts describes. */
export async function serveQueries(load: (xmlPath: string) => Select): Promise<void> {
  const [xmlPath, ...rest] = process.argv.slice(2);
  const start = performance.now();
  const select = load(xmlPath);
  if (rest.length === 1) {
    console.log(String(select(rest[0]).length));
    return;
  }
  console.log(JSON.stringify({ ms: performance.now() - start }));

  // Loaded late, so that the first form does not pay for tinybench.
  const { timeInProcess } = await import('./in-process.js');
  const [warmingMs, timingMs] = rest.map(Number);
  for await (const xpath of createInterface({ input: process.stdin })) {
    let count = 0;
    const run = (): void => {
      count = select(xpath).length;
    };
    const ms = timeInProcess(run, { warmingMs, timingMs });
    console.log(JSON.stringify({ count, ms }));
  }
}
