import { type Command, nodeCommand, runCommand } from '../../command.js';
import { projectPath } from '../../project.js';
import type { Settings } from '../../workbench.js';
import type { ColdJob, ColdTiming } from '../cold-timer.js';

/** Runs each command once a round, from a new process, and returns its median time. */
export async function timeInTurn(
  commands: Command[],
  rounds: number,
  { timeLimitMs }: Settings,
): Promise<ColdTiming[]> {
  const job: ColdJob = { commands, rounds, timeLimitMs };
  const timer = nodeCommand(projectPath('bench/out/experiments/cold-timer.js'), JSON.stringify(job));
  return JSON.parse((await runCommand(timer)).output);
}

export function msOf(timing: ColdTiming): number {
  return typeof timing === 'string' ? Number.POSITIVE_INFINITY : timing.ms;
}
