/** Marsaglia's xorshift128. The same seed gives the same sequence on every machine. */
export class Random {
  private readonly state = new Int32Array(4);

  constructor(seed: number) {
    this.state.set([Math.imul(seed, 0x9e3779b1), 0x2545f491, 0x6c078965, 0x41c64e6d]);
    for (let round = 0; round < 32; round++) this.fraction();
  }

  /** From 0 up to but not including 1. */
  fraction(): number {
    const { state } = this;
    const mixed = state[0] ^ (state[0] << 11);
    state[0] = state[1];
    state[1] = state[2];
    state[2] = state[3];
    state[3] ^= (state[3] >>> 19) ^ mixed ^ (mixed >>> 8);
    return (state[3] >>> 0) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  /** Both ends are included. */
  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<Choice>(choices: readonly Choice[]): Choice {
    return choices[this.below(choices.length)];
  }

  /** Favours the first choices, as prose favours its commonest words. */
  pickSkewed<Choice>(choices: readonly Choice[]): Choice {
    const fraction = this.fraction();
    return choices[Math.floor(fraction * fraction * fraction * choices.length)];
  }

  exponential(mean: number): number {
    return -Math.log(1 - this.fraction()) * mean;
  }

  /** A whole number from 0 up, geometrically distributed. */
  count(mean: number): number {
    return Math.floor(this.exponential(1 / Math.log(1 + 1 / mean)));
  }
}
