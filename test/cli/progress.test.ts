import { describe, expect, it } from 'vitest';
import { ProgressBar, progressLine } from '../../src/cli/progress.js';
import { formatBytes, formatDuration } from '../../src/support/format.js';

const quarter = { phase: 'reading', bytesRead: 50e6, totalBytes: 200e6 } as const;

describe('the progress line', () => {
  it('shows bytes, rate and time left', () => {
    expect(progressLine(quarter, 2, 80)).toBe(
      '[#####---------------]  25%  50.0 MB of 200 MB  25.0 MB/s  6 s left',
    );
  });

  it('has no bar or time left for a stream', () => {
    expect(progressLine({ ...quarter, totalBytes: undefined }, 2, 80)).toBe('Reading  50.0 MB  25.0 MB/s');
  });

  it('has no rate before anything is read', () => {
    expect(progressLine({ ...quarter, bytesRead: 0 }, 0, 80)).toBe(
      '[--------------------]   0%  0 B of 200 MB',
    );
  });

  it('stops at 100% when the file grows', () => {
    expect(progressLine({ ...quarter, bytesRead: 300e6 }, 2, 80)).toMatch(/^\[#{20}\] 100% .* 0 s left$/);
  });

  it('names the indexing phase', () => {
    expect(progressLine({ ...quarter, phase: 'indexing' }, 2, 80)).toBe('Read 50.0 MB, writing the index...');
  });

  it('drops the bar first on a narrow terminal, and never wraps', () => {
    expect(progressLine(quarter, 2, 50)).toBe(' 25%  50.0 MB of 200 MB  25.0 MB/s  6 s left');
    for (let columns = 1; columns < 80; columns++) {
      expect(progressLine(quarter, 2, columns).length).toBeLessThan(columns);
    }
  });

  it('rounds into the next unit', () => {
    expect([999, 1000, 999_600, 4.3e9].map(formatBytes)).toEqual(['999 B', '1.00 kB', '1.00 MB', '4.30 GB']);
    expect([0.2, 59.5, 61, 7500].map(formatDuration)).toEqual(['1 s', '1 min 0 s', '1 min 1 s', '2 h 5 min']);
  });
});

describe('the progress bar', () => {
  it('redraws ten times a second and on a new phase, then erases itself', () => {
    const written: string[] = [];
    let now = 0;
    const bar = new ProgressBar({ write: (text) => written.push(text) }, () => now);
    for (now = 0; now <= 200; now += 10) bar.update(quarter);
    expect(written).toHaveLength(3);
    bar.update({ ...quarter, phase: 'indexing' });
    bar.erase();
    expect(written.slice(3)).toEqual(['\rRead 50.0 MB, writing the index...\x1b[K', '\r\x1b[K']);
  });
});
