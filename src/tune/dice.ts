/** Gives numbers from 0 up to 1. */
export type Dice = () => number;

/** A Lehmer generator, so that one store always gives the same sample. */
export function seededDice(seed: number): Dice {
  const modulus = 2 ** 31 - 1;
  let state = ((seed * 7919) % (modulus - 1)) + 1;
  return () => {
    state = (state * 48_271) % modulus;
    return (state - 1) / (modulus - 1);
  };
}
