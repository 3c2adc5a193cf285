import { formatCount } from '../../../support/format.js';

export { counted, formatBytes, formatCount } from '../../../support/format.js';

export function formatMilliseconds(milliseconds: number): string {
  return `${milliseconds < 10 ? milliseconds.toFixed(1) : formatCount(milliseconds)} ms`;
}
