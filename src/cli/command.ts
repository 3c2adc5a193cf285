import type { Arguments, Syntax } from './arguments.js';
import type { ExitStatus, Output } from './output.js';

/** All that parsing and help need to know. The code of a command is loaded only when it runs. */
export interface Command extends Syntax {
  summary: string;
  details: string;
  /** Command lines, less the leading `xmltape`. */
  examples: readonly string[];
  load(): Promise<{ run(args: Arguments, output: Output): Promise<ExitStatus> }>;
}
