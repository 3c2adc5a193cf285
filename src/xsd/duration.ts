import type { Decimal } from './decimal.js';

/** An xsd:duration. Its two fields never have opposite signs. */
export interface Duration {
  readonly months: number;
  readonly seconds: Decimal;
}
