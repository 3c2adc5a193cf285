import fs from 'fs-extra';
import { UsageError } from './errors.js';
import { createWorkFolder } from './files.js';
import { describeHardware } from './hardware.js';
import { type Options, parseOptions, USAGE } from './options.js';
import { setUp } from './setup.js';

/** Prints each experiment's findings, writes the JSON report, and gives the failures. */
async function runBenchmark(options: Options): Promise<string[]> {
  const setup = await setUp(options, createWorkFolder());
  const contenders = [setup.ours, ...setup.peers];
  const experiments: Record<string, unknown> = {};
  const failures: string[] = [];
  console.log(`\n${options.dataset.name}: ${setup.document.origin}`);
  for (const experiment of options.experiments) {
    const findings = await experiment.run(setup);
    console.log(`\n${findings.text}\n`);
    experiments[experiment.name] = findings.data;
    failures.push(...findings.failures);
  }
  for (const { runner } of contenders) runner.close();

  const versions = contenders.map(({ name, runner }) => [name, runner.version]);
  const report = {
    date: new Date().toISOString(),
    hardware: describeHardware(),
    versions: { node: process.versions.node, ...Object.fromEntries(versions) },
    dataset: { name: options.dataset.name, origin: setup.document.origin },
    timeLimitMs: options.timeLimitMs,
    experiments,
    failures,
  };
  await fs.outputJson(options.jsonPath, report, { spaces: 2 });
  console.error(`Wrote ${options.jsonPath}`);
  return failures;
}

try {
  const options = parseOptions(process.argv.slice(2));
  if (options.help) console.log(USAGE);
  else {
    for (const failure of await runBenchmark(options)) {
      console.error(failure);
      process.exitCode = 1;
    }
  }
} catch (error) {
  console.error(error instanceof UsageError ? error.message : error);
  // A peer's driver may still be running, and would keep the process alive.
  process.exit(2);
}
