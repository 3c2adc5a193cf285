import { UsageError } from './errors.js';
import type { DatasetExperiment, LargeExperiment, SourcedFindings } from './experiments/shared/experiment.js';
import { createWorkFolder } from './files.js';
import { describeHardware } from './hardware.js';
import { type Options, parseOptions, USAGE } from './options.js';
import { packageVersion } from './project.js';
import { readReport, writeReport } from './report/folder.js';
import { type Entry, type Report, withEntry } from './report/report.js';
import { formatEntry, formatTargets } from './report/text.js';
import { type Settings, Workbench } from './workbench.js';

/** The report is written after every experiment, so an interrupted run keeps what it has measured. */
async function runBenchmark(options: Options): Promise<void> {
  const settings: Settings = { ...options, workFolder: createWorkFolder() };
  let report: Report = options.append ? readReport(options.outFolder) : { entries: [] };
  const record = (
    { name, title }: DatasetExperiment | LargeExperiment,
    dataset: string,
    findings: SourcedFindings,
  ): void => {
    const entry: Entry = {
      experiment: name,
      title,
      dataset,
      date: new Date().toISOString(),
      hardware: describeHardware(),
      timeLimitMs: options.timeLimitMs,
      ...findings,
      versions: { xmltape: packageVersion('.'), node: process.versions.node, ...findings.versions },
    };
    console.log(`\n${formatEntry(entry)}\n`);
    if (entry.failures?.length) process.exitCode = 1;
    report = withEntry(report, entry);
    writeReport(options.outFolder, report);
  };

  for (const dataset of options.experiments.length > 0 ? options.datasets : []) {
    await Workbench.use(dataset, settings, async (workbench) => {
      for (const experiment of options.experiments) {
        const findings = await experiment.run(workbench);
        if (findings) record(experiment, dataset.name, { source: workbench.source, ...findings });
      }
    });
  }
  for (const experiment of options.largeExperiments) {
    for (const dataset of experiment.datasets)
      record(experiment, dataset, await experiment.run(dataset, settings));
  }
  writeReport(options.outFolder, report);
  console.log(formatTargets(report));
  console.error(`Wrote ${options.outFolder}`);
}

try {
  const options = parseOptions(process.argv.slice(2));
  if (options.help) console.log(USAGE);
  else await runBenchmark(options);
} catch (error) {
  console.error(error instanceof UsageError ? error.message : error);
  // A peer's driver may still be running, and would keep the process alive.
  process.exit(2);
}
