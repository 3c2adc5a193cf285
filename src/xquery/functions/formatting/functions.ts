import { contextual, type Definition, pure } from '../definition.js';
import { formatMoment } from './format-date.js';
import { formatInteger } from './format-integer.js';
import { formatNumber } from './format-number.js';

export const FORMATTING_FUNCTIONS: readonly Definition[] = [
  pure('fn:format-integer(xs:integer?, xs:string, [xs:string?]) as xs:string', formatInteger),
  contextual('fn:format-number(xs:numeric?, xs:string, [xs:string?]) as xs:string', formatNumber),
  ...['dateTime', 'date', 'time'].flatMap((type) => [
    contextual(`fn:format-${type}(xs:${type}?, xs:string) as xs:string?`, formatMoment),
    contextual(
      `fn:format-${type}(xs:${type}?, xs:string, xs:string?, xs:string?, xs:string?) as xs:string?`,
      formatMoment,
    ),
  ]),
];
