export type ValueType = 'nodes' | 'string' | 'number' | 'boolean';

export interface Signature {
  readonly returns: ValueType;
  readonly leastArgs: number;
  readonly mostArgs: number;
  /** The first argument must be a node-set. */
  readonly takesNodes: boolean;
  /** A missing argument means the context node. */
  readonly defaultsToContext: boolean;
}

function takes(returns: ValueType, leastArgs: number, mostArgs: number = leastArgs): Signature {
  return {
    returns,
    leastArgs,
    mostArgs,
    takesNodes: false,
    defaultsToContext: leastArgs === 0 && mostArgs === 1,
  };
}

function takesNodes(returns: ValueType, leastArgs: number, mostArgs: number = leastArgs): Signature {
  return { ...takes(returns, leastArgs, mostArgs), takesNodes: true };
}

export const FUNCTIONS: ReadonlyMap<string, Signature> = new Map([
  ['last', takes('number', 0)],
  ['position', takes('number', 0)],
  ['count', takesNodes('number', 1)],
  ['id', takes('nodes', 1)],
  ['local-name', takesNodes('string', 0, 1)],
  ['namespace-uri', takesNodes('string', 0, 1)],
  ['name', takesNodes('string', 0, 1)],
  ['string', takes('string', 0, 1)],
  ['concat', takes('string', 2, Number.POSITIVE_INFINITY)],
  ['starts-with', takes('boolean', 2)],
  ['contains', takes('boolean', 2)],
  ['substring-before', takes('string', 2)],
  ['substring-after', takes('string', 2)],
  ['substring', takes('string', 2, 3)],
  ['string-length', takes('number', 0, 1)],
  ['normalize-space', takes('string', 0, 1)],
  ['translate', takes('string', 3)],
  ['boolean', takes('boolean', 1)],
  ['not', takes('boolean', 1)],
  ['true', takes('boolean', 0)],
  ['false', takes('boolean', 0)],
  ['lang', takes('boolean', 1)],
  ['number', takes('number', 0, 1)],
  ['sum', takesNodes('number', 1)],
  ['floor', takes('number', 1)],
  ['ceiling', takes('number', 1)],
  ['round', takes('number', 1)],
  // Beyond XPath 1.0.
  ['current', takes('nodes', 0)],
  ['ends-with', takes('boolean', 2)],
  ['lower-case', takes('string', 1)],
  ['upper-case', takes('string', 1)],
  ['matches', takes('boolean', 2, 3)],
  ['serialize', takesNodes('string', 1, 1)],
  ['string-join', takesNodes('string', 1, 2)],
  ['distinct-values', takesNodes('nodes', 1)],
  ['min', takesNodes('number', 1)],
  ['max', takesNodes('number', 1)],
  ['avg', takesNodes('number', 1)],
  ['xs:double', takes('number', 0, 1)],
]);
