export interface LogScale {
  /** Powers of ten that enclose the values. */
  ticks: number[];
  position(value: number): number;
}

/** Maps the ticks onto `from` to `to`. A zero is placed on the first tick. */
export function logScale(values: readonly (number | null)[], from: number, to: number): LogScale {
  const exponents = values.flatMap((value) => (value ? [Math.log10(value)] : []));
  const lowest = exponents.length > 0 ? Math.floor(Math.min(...exponents)) : 0;
  const decades = Math.max(1, Math.ceil(Math.max(...exponents)) - lowest);
  return {
    ticks: Array.from({ length: decades + 1 }, (_, step) => Number(`1e${lowest + step}`)),
    position: (value) => from + ((to - from) * Math.max(0, Math.log10(value) - lowest)) / decades,
  };
}
