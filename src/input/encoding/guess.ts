import { isUtf8 } from 'node:buffer';
import { decodeLegacy } from './legacy.js';
import { wholeUtf8Length } from './unicode.js';

/** How much is looked at, from the first invalid byte on. */
export const SAMPLE_BYTES = 256;

/** What the non-ASCII text of a sample looks like when each encoding is the right one. The first fit wins. */
const SCRIPTS: [label: string, text: RegExp][] = [
  ['Shift_JIS', /^(?=.*[ぁ-ヺ])[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]+$/],
  ['EUC-JP', /^(?=.*[ぁ-ヺ])[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]+$/],
  ['windows-1251', /^(?=.*[а-я]{3})[А-яЁё«»–—№]+$/],
  ['KOI8-R', /^(?=.*[а-я]{3})[А-яЁё]+$/],
  ['EUC-KR', /^[가-힣]+$/],
  ['GBK', /^[\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e“”]+$/],
  ['Big5', /^[\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]+$/],
];

/** A guess for an error message. Nothing is ever decoded by it. */
export function likelyEncoding(sample: Buffer): string {
  const whole = sample.subarray(0, wholeUtf8Length(sample));
  if (whole.length > 0 && isUtf8(whole)) return 'UTF-8';
  // Accented letters stand alone or in pairs, while other scripts make runs.
  if (!/[\x80-\xff]{3}|(?:[\x81-\x9f].){3}/.test(sample.toString('latin1'))) return 'windows-1252';
  const fit = SCRIPTS.find(([label, text]) =>
    // The last character may be cut off.
    text.test(
      decodeLegacy(sample, label)
        .slice(0, -1)
        .replace(/[ -~\t\r\n]/g, ''),
    ),
  );
  return fit?.[0] ?? 'windows-1252';
}
