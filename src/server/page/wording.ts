import { formatCount } from '../../cli/format.js';

export { counted, formatBytes, formatCount } from '../../cli/format.js';

export function formatMilliseconds(milliseconds: number): string {
  return `${milliseconds < 10 ? milliseconds.toFixed(1) : formatCount(milliseconds)} ms`;
}
