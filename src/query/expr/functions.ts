/**
 * The functions that return a string, a number or a boolean. `id` and `distinct-values` are in evaluator.ts.
 */

import { NO_NODE } from '../../tapes/nodes.js';
import { isConstant, typeOf } from '../../xpath/analysis.js';
import type { Expr } from '../../xpath/ast.js';
import { parseDouble } from '../../xpath/number.js';
import {
  isLanguage,
  stringLength,
  substring,
  substringAfter,
  substringBefore,
  tokens,
  translator,
} from '../../xpath/values.js';
import { once, perNodeSet } from './memo.js';
import { type Aggregator, add, aggregator, type Combine, sizeOf } from './node-runs.js';
import { prepareMatches } from './regex.js';
import type { Compiler, Prepared, Scope } from './scope.js';
import { valueEndsWith, valueStartsWith } from './text-search.js';
import { numberValue, utf8Of } from './value-test.js';

type Implementation = (args: readonly Expr[], compiler: Compiler) => Prepared<string | number | boolean>;

function ofString(compute: (text: string) => string | number): Implementation {
  return ([arg], compiler) => {
    const text = compiler.string(arg);
    return (focus) => compute(text(focus));
  };
}

function ofStrings(compute: (a: string, b: string) => string | boolean): Implementation {
  return ([first, second], compiler) => {
    const [a, b] = [compiler.string(first), compiler.string(second)];
    return (focus) => compute(a(focus), b(focus));
  };
}

function ofNumber(compute: (value: number) => number): Implementation {
  return ([arg], compiler) => {
    const value = compiler.number(arg);
    return (focus) => compute(value(focus));
  };
}

function ofFirstNode(compute: (scope: Scope, id: number) => string): Implementation {
  return ([arg], compiler) => {
    const { first } = compiler.nodes(arg);
    return (focus) => {
      const id = first(focus);
      return id === NO_NODE ? '' : compute(compiler.scope, id);
    };
  };
}

/** Makes an aggregate function. `finish` receives the combined value (NaN for an empty set) and the count. */
function aggregate(
  combine: Combine,
  finish: (total: number, count: number) => number = (total) => total,
): Implementation {
  return ([arg], compiler) => {
    const { scope } = compiler;
    const { all, runs } = compiler.nodes(arg);
    const compute = perNodeSet((nodes) => {
      let total = Number.NaN;
      for (let i = 0; i < nodes.length; i++) {
        const value = numberValue(scope, nodes[i]);
        total = i === 0 ? value : combine(total, value);
      }
      scope.run.tick(nodes.length);
      return finish(total, nodes.length);
    });
    let overRuns: Aggregator | undefined;
    return (focus) => {
      const shared = runs?.();
      const selection = shared?.select(focus.node);
      if (!shared || !selection) return compute(all(focus));
      const count = sizeOf(selection);
      if (count === 0) return finish(Number.NaN, 0);
      overRuns ??= aggregator(scope.run, shared.ids, (id) => numberValue(scope, id), combine);
      const total = overRuns(selection);
      return total === undefined ? compute(all(focus)) : finish(total, count);
    };
  };
}

/** Makes a substring test. A constant needle is searched for in a node's bytes, without decoding them. */
function search(
  inString: (text: string, needle: string) => boolean,
  inValue: (scope: Scope, id: number, needle: Buffer) => boolean,
): Implementation {
  return (args, compiler) => {
    if (typeOf(args[0]) !== 'nodes' || !isConstant(args[1])) return ofStrings(inString)(args, compiler);
    const { first } = compiler.nodes(args[0]);
    const needleText = compiler.string(args[1]);
    const needleBytes = once((focus) => utf8Of(needleText(focus)));
    return (focus) => {
      const needle = needleBytes(focus);
      if (needle.length === 0) return true;
      const id = first(focus);
      return id !== NO_NODE && inValue(compiler.scope, id, needle);
    };
  };
}

export const IMPLEMENTATIONS: Readonly<Record<string, Implementation>> = {
  last: () => (focus) => focus.size,
  position: () => (focus) => focus.position,
  count: ([arg], compiler) => compiler.nodes(arg).count,
  'local-name': ofFirstNode((scope, id) => scope.expandedName(id).local),
  'namespace-uri': ofFirstNode((scope, id) => scope.expandedName(id).uri),
  name: ofFirstNode((scope, id) => scope.qualifiedName(id)),

  string: ([arg], compiler) => compiler.string(arg),
  concat(args, compiler) {
    const pieces = args.map((arg) => compiler.string(arg));
    return (focus) => pieces.reduce((text, piece) => text + piece(focus), '');
  },
  'starts-with': search((text, needle) => text.startsWith(needle), valueStartsWith),
  'ends-with': search((text, needle) => text.endsWith(needle), valueEndsWith),
  contains: search(
    (text, needle) => text.includes(needle),
    (scope, id, needle) => scope.valueContains(id, needle),
  ),
  'substring-before': ofStrings(substringBefore),
  'substring-after': ofStrings(substringAfter),
  substring(args, compiler) {
    const text = compiler.string(args[0]);
    const start = compiler.number(args[1]);
    const length = args.length > 2 ? compiler.number(args[2]) : undefined;
    return (focus) => substring(text(focus), start(focus), length?.(focus));
  },
  'string-length': ofString(stringLength),
  'normalize-space': ofString((text) => tokens(text).join(' ')),
  translate(args, compiler) {
    const [text, from, to] = args.map((arg) => compiler.string(arg));
    const make: Prepared<(text: string) => string> = (focus) => translator(from(focus), to(focus));
    const translate = isConstant(args[1]) && isConstant(args[2]) ? once(make) : make;
    return (focus) => translate(focus)(text(focus));
  },
  'lower-case': ofString((text) => text.toLowerCase()),
  'upper-case': ofString((text) => text.toUpperCase()),
  matches: prepareMatches,
  'string-join'(args, compiler) {
    const { all } = compiler.nodes(args[0]);
    const separator = args.length > 1 ? compiler.string(args[1]) : () => '';
    return (focus) =>
      Array.from(all(focus), (id) => compiler.scope.stringValue(id).toString()).join(separator(focus));
  },
  serialize([arg], compiler) {
    const { all } = compiler.nodes(arg);
    return (focus) => Array.from(all(focus), (id) => compiler.scope.xmlOf(id)).join('');
  },

  boolean: ([arg], compiler) => compiler.boolean(arg),
  not([arg], compiler) {
    const holds = compiler.boolean(arg);
    return (focus) => !holds(focus);
  },
  lang([arg], compiler) {
    const asked = compiler.string(arg);
    return (focus) => {
      const declared = compiler.scope.languageOf(focus.node);
      return declared !== undefined && isLanguage(declared, asked(focus));
    };
  },

  number: ([arg], compiler) => compiler.number(arg),
  'xs:double': (args, compiler) =>
    ['nodes', 'string'].includes(typeOf(args[0]))
      ? ofString(parseDouble)(args, compiler)
      : compiler.number(args[0]),
  floor: ofNumber(Math.floor),
  ceiling: ofNumber(Math.ceil),
  round: ofNumber(Math.round),
  sum: aggregate(add, (total, count) => (count === 0 ? 0 : total)),
  avg: aggregate(add, (total, count) => total / count),
  min: aggregate(Math.min),
  max: aggregate(Math.max),
};
