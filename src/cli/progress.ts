import type { BuildProgress } from '../index.js';
import { formatBytes, formatDuration } from '../support/format.js';

const BAR_CELLS = 20;
const REDRAW_MS = 100;
const DEFAULT_COLUMNS = 80;
const ERASE_TO_END = '\x1b[K';

function readingFields({ bytesRead, totalBytes }: BuildProgress, seconds: number): string[] {
  const rate = seconds > 0 ? bytesRead / seconds : 0;
  const speed = rate > 0 ? [`${formatBytes(rate)}/s`] : [];
  if (!totalBytes) return [formatBytes(bytesRead), ...speed];
  const done = Math.min(bytesRead / totalBytes, 1);
  const timeLeft = rate > 0 ? [`${formatDuration(Math.max(totalBytes - bytesRead, 0) / rate)} left`] : [];
  const percent = `${Math.floor(done * 100)}%`.padStart(4);
  return [percent, `${formatBytes(bytesRead)} of ${formatBytes(totalBytes)}`, ...speed, ...timeLeft];
}

/** Formats a build's progress after `seconds`. The line is shorter than `columns`, so it never wraps. */
export function progressLine(progress: BuildProgress, seconds: number, columns: number): string {
  const { phase, bytesRead, totalBytes } = progress;
  if (phase === 'indexing')
    return `Read ${formatBytes(bytesRead)}, writing the index...`.slice(0, columns - 1);
  const figures = readingFields(progress, seconds).join('  ');
  if (!totalBytes) return `Reading  ${figures}`.slice(0, columns - 1);
  const filled = Math.floor(Math.min(bytesRead / totalBytes, 1) * BAR_CELLS);
  const withBar = `[${'#'.repeat(filled).padEnd(BAR_CELLS, '-')}] ${figures}`;
  return withBar.length < columns ? withBar : figures.slice(0, columns - 1);
}

export interface Terminal {
  readonly columns?: number;
  write(text: string): unknown;
}

/** Shows progress on one terminal line, redrawn in place. `now` returns the time in milliseconds. */
export class ProgressBar {
  private readonly startedAt: number;
  private drawnAt = 0;
  private drawnPhase: BuildProgress['phase'] | undefined;

  constructor(
    private readonly terminal: Terminal,
    private readonly now: () => number = (): number => performance.now(),
  ) {
    this.startedAt = now();
  }

  update(progress: BuildProgress): void {
    const now = this.now();
    if (progress.phase === this.drawnPhase && now - this.drawnAt < REDRAW_MS) return;
    this.drawnAt = now;
    this.drawnPhase = progress.phase;
    const line = progressLine(
      progress,
      (now - this.startedAt) / 1000,
      this.terminal.columns || DEFAULT_COLUMNS,
    );
    this.terminal.write(`\r${line}${ERASE_TO_END}`);
  }

  erase(): void {
    if (this.drawnPhase) this.terminal.write(`\r${ERASE_TO_END}`);
    this.drawnPhase = undefined;
  }
}
