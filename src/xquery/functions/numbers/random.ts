/** `random-number-generator`. Its numbers follow from the seed, and are not fit for secrets. */

import { spellAtomic } from '../../atomic/spell.js';
import { type Atomic, FunctionItem, type Sequence } from '../../model/items.js';
import { ANY_SEQUENCE, type Signature } from '../../model/sequence-type.js';
import type { Guard } from '../../runtime/context.js';
import { parseSequenceType } from '../../syntax/parse.js';
import { XMap } from '../../values/maps.js';
import { type Call, contextual, type Definition } from '../definition.js';

/* The generator is SplitMix64 (Steele, Lea and Flood, 2014). Its state goes up by this step for each number. */
const STEP = 0x9e3779b97f4a7c15n;
const GENERATOR_TYPE = 'map(xs:string, item())';
const PERMUTE: Signature = { parameters: [ANY_SEQUENCE], result: ANY_SEQUENCE };
let nextSignature: Signature | undefined;

export const RANDOM_FUNCTIONS: readonly Definition[] = [
  contextual(
    `fn:random-number-generator([xs:anyAtomicType?]) as ${GENERATOR_TYPE}`,
    ({ context: { execution } }: Call, seed?: Atomic): XMap =>
      generator(stateFrom(spellAtomic(seed ?? execution.now)), execution.guard),
  ),
];

class GeneratorFunction extends FunctionItem {
  readonly kind = 'function';
  readonly name = undefined;
  readonly signature: Signature;
  private readonly body: (argument: Sequence) => Sequence;

  constructor(signature: Signature, body: (argument: Sequence) => Sequence) {
    super();
    this.signature = signature;
    this.body = body;
  }

  call(args: readonly Sequence[]): Sequence {
    return this.body(args[0]);
  }
}

function generator(state: bigint, guard: Guard): XMap {
  nextSignature ??= { parameters: [], result: parseSequenceType(GENERATOR_TYPE) };
  const next = (): Sequence => [generator(BigInt.asUintN(64, state + STEP), guard)];
  return XMap.from([
    ['number', [fractionFrom(state)]],
    ['next', [new GeneratorFunction(nextSignature, next)]],
    ['permute', [new GeneratorFunction(PERMUTE, (items) => shuffle(items, mix(state), guard))]],
  ]);
}

function shuffle(items: Sequence, start: bigint, guard: Guard): Sequence {
  const shuffled = items.slice();
  let state = start;
  for (let last = shuffled.length - 1; last > 0; last--) {
    guard.tick();
    state = BigInt.asUintN(64, state + STEP);
    const other = Math.floor(fractionFrom(state) * (last + 1));
    [shuffled[last], shuffled[other]] = [shuffled[other], shuffled[last]];
  }
  return shuffled;
}

function stateFrom(seed: string): bigint {
  let state = STEP;
  for (let i = 0; i < seed.length; i++) state = mix(state ^ BigInt(seed.charCodeAt(i)));
  return state;
}

/** Gives a number that is at least 0 and less than 1. */
function fractionFrom(state: bigint): number {
  return Number(mix(state) >> 11n) / 2 ** 53;
}

function mix(state: bigint): bigint {
  const first = BigInt.asUintN(64, (state ^ (state >> 30n)) * 0xbf58476d1ce4e5b9n);
  const second = BigInt.asUintN(64, (first ^ (first >> 27n)) * 0x94d049bb133111ebn);
  return second ^ (second >> 31n);
}
