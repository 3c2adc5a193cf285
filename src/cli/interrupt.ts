import { printDiagnostic } from './output.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Lets Ctrl-C abort `work`, so that it can clear up, and then prints `outcome`. The process then dies of that signal,
 * which is how a calling shell knows to stop its loop too. A second Ctrl-C does not wait.
 */
export async function interruptibly(
  outcome: string,
  work: (signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const controller = new AbortController();
  let received: NodeJS.Signals | undefined;
  const abort = (signal: NodeJS.Signals): void => {
    received = signal;
    controller.abort();
  };
  for (const signal of STOP_SIGNALS) process.once(signal, abort);
  try {
    await work(controller.signal);
  } catch (error) {
    if (received) printDiagnostic(`xmltape: interrupted. ${outcome}`);
    throw error;
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, abort);
    if (received) process.kill(process.pid, received);
  }
}
