/** The `math:` functions. */

import { type Numeric, toDouble } from '../../atomic/numbers.js';
import { type Definition, pure } from '../definition.js';

const OF_ONE_ARGUMENT: Readonly<Record<string, (x: number) => number>> = {
  exp: Math.exp,
  exp10: (x) => power(10, x),
  log: Math.log,
  log10: Math.log10,
  sqrt: Math.sqrt,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
};

export const MATH_FUNCTIONS: readonly Definition[] = [
  ...Object.entries(OF_ONE_ARGUMENT).map(([name, compute]) =>
    pure(`math:${name}(xs:double?) as xs:double?`, (x: number | undefined): number | undefined =>
      x === undefined ? undefined : compute(x),
    ),
  ),
  pure('math:pi() as xs:double', (): number => Math.PI),
  pure('math:atan2(xs:double, xs:double) as xs:double', Math.atan2),
  pure(
    'math:pow(xs:double?, xs:numeric) as xs:double?',
    (x: number | undefined, y: Numeric): number | undefined =>
      x === undefined ? undefined : power(x, toDouble(y)),
  ),
];

function power(base: number, exponent: number): number {
  // IEEE 754 gives 1 in these cases, where JavaScript gives NaN.
  if (base === 1 || (base === -1 && Math.abs(exponent) === Number.POSITIVE_INFINITY)) return 1;
  // In some versions of Node, `10 ** -5` is not the double nearest to 0.00001.
  return base === 10 && Number.isSafeInteger(exponent) ? Number(`1e${exponent}`) : base ** exponent;
}
