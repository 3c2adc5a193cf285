/** Judges the outcome of a QT3 case. An error counts only if it has the expected code. */

import { SaxesParser } from 'saxes';
import { spellAtomic } from '../../../src/xquery/atomic/spell.js';
import { XQueryError } from '../../../src/xquery/model/errors.js';
import { isAtomic, type Sequence, XNode } from '../../../src/xquery/model/items.js';
import { contentOf, type Element, type TestCase } from './catalog.js';
import type { Environment } from './environment.js';

type Outcome<Value> =
  { value: Value; code?: undefined } | { value?: undefined; code: string; detail: string };

function attempt<Value>(work: () => Value): Outcome<Value> {
  try {
    return { value: work() };
  } catch (thrown) {
    if (thrown instanceof XQueryError)
      return { code: thrown.code.local, detail: `${thrown.code.key} ${thrown.description}` };
    const { code, message, stack } = thrown as Error & { code?: string };
    if (code === 'LIMIT_EXCEEDED' || /call stack/.test(message)) return { code: 'XPDY0130', detail: message };
    return { code: 'crash', detail: String(stack).split('\n').slice(0, 4).join('\n') };
  }
}

function hasCode(outcome: Outcome<unknown>, expected: string) {
  if (outcome.code === undefined || outcome.code === 'crash') return false;
  return expected === '*' || expected === outcome.code || outcome.detail.startsWith(`${expected} `);
}

/** Spells a fragment so that equal fragments get equal text. Namespace declarations count only through names. */
function canonical(xml: string, ignoresPrefixes: boolean) {
  const parts: string[] = [];
  let text = '';
  const add = (...fields: unknown[]) => {
    parts.push(text, JSON.stringify(fields));
    text = '';
  };
  const name = ({ prefix, uri, local }: { prefix: string; uri: string; local: string }) =>
    `${ignoresPrefixes ? '' : prefix}{${uri}}${local}`;
  const parser = new SaxesParser({ xmlns: true });
  parser.on('opentag', (tag) => {
    const attributes = Object.values(tag.attributes).filter((each) => !/^xmlns(:|$)/.test(each.name));
    add(name(tag), attributes.map((each) => `${name(each)}=${each.value}`).sort());
  });
  parser.on('closetag', () => add('/'));
  const addText = (more: string) => {
    text += more;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('comment', (comment) => add('!', comment));
  parser.on('processinginstruction', ({ target, body }) => add('?', target, body));
  parser.write(`<r>${xml.replace(/^\s*<\?xml\s[^>]*>\s*/, '')}</r>`).close();
  return parts.join('');
}

function stringOf(items: Sequence) {
  return items
    .map((item) =>
      isAtomic(item) ? spellAtomic(item) : item instanceof XNode ? item.stringValue() : `(${item.kind})`,
    )
    .join(' ');
}

function literal(text: string) {
  return `"${text.replaceAll('&', '&amp;').replaceAll('"', '""').replaceAll('\r', '&#13;')}"`;
}

/** Gives what went wrong, or undefined if the case passes. Only a failure that is shown has its result written out. */
export function failureOf({ query, result }: TestCase, environment: Environment, isShown: boolean) {
  const outcome = attempt(() => environment.evaluate(query));
  let serialized: Outcome<string> | undefined;
  const text = () => {
    serialized ??= attempt(() => environment.serialize(query));
    return serialized;
  };
  const isTrue = (test: string, items: Sequence) =>
    attempt(() => environment.evaluate(`boolean((${test}\n))`, items)).value?.[0] === true;

  const holdsFor = (assertion: Element, items: Sequence) => {
    const { name, attributes } = assertion;
    // An assertion's expression is XPath, in which "&" does not start a reference.
    const isExpression = /^assert(-eq|-deep-eq|-permutation)?$/.test(name);
    const expected = isExpression
      ? contentOf(assertion).replaceAll('&', '&amp;').replaceAll('\r', '&#13;')
      : contentOf(assertion);
    const [first] = items;
    const isOneValue = items.length === 1 && (isAtomic(first) || first instanceof XNode);
    switch (name) {
      case 'assert-true':
      case 'assert-false':
        return items.length === 1 && first === (name === 'assert-true');
      case 'assert-empty':
        return items.length === 0;
      case 'assert-count':
        return items.length === Number(expected);
      case 'assert':
        return isTrue(expected, items);
      case 'assert-type':
        return isTrue(`$result instance of ${expected}`, items);
      case 'assert-eq':
        return (
          isOneValue &&
          isTrue(`let $e := (${expected}) return deep-equal($result, $e) or $result = $e`, items)
        );
      case 'assert-deep-eq':
        return isTrue(`deep-equal($result, (${expected}))`, items);
      case 'assert-permutation':
        return isTrue(
          `let $e := (${expected}) return count($e) = count($result) and
           (every $x in $e satisfies count($e[deep-equal(., $x)]) = count($result[deep-equal(., $x)]))`,
          items,
        );
      case 'assert-string-value': {
        const normal = (each: string) =>
          /^(true|1)$/.test(attributes['normalize-space']) ? each.replace(/[ \t\r\n]+/g, ' ').trim() : each;
        return normal(stringOf(items)) === normal(expected);
      }
      case 'assert-xml': {
        const spell = (xml: string) => canonical(xml, attributes['ignore-prefixes'] === 'true');
        // The catalog's layout can leave a line break after the last tag, which is no part of the result.
        const wanted = spell(attributes.file ? expected.trim() : expected.replace(/>\n\s*$/, '>'));
        // The result must be the same whether it is built first or written as it is computed.
        const ways = [() => environment.serialize('$result', items)];
        if (!/declare\s+option/.test(query)) ways.push(() => text().value as string);
        return ways.every((write) => attempt(() => spell(write())).value === wanted);
      }
      default:
        throw new Error(`unknown assertion ${name}`);
    }
  };

  const holds = (assertion: Element): boolean => {
    const { name, attributes, children } = assertion;
    if (name === 'all-of') return children.every(holds);
    if (name === 'any-of') return children.some(holds);
    if (name === 'not') return outcome.code === undefined && !holds(children[0]);
    if (name === 'error')
      return (
        hasCode(outcome, attributes.code) || (/^SE/.test(attributes.code) && hasCode(text(), attributes.code))
      );
    if (name === 'assert-serialization-error') return hasCode(text(), attributes.code);
    if (name !== 'serialization-matches')
      return outcome.code === undefined && holdsFor(assertion, outcome.value);
    const { value } = text();
    return (
      value !== undefined &&
      isTrue(`matches($result, ${literal(contentOf(assertion))}, "${attributes.flags ?? ''}")`, [value])
    );
  };

  if (holds(result)) return undefined;
  if (!isShown) return 'a known failure';
  const found =
    outcome.code === undefined
      ? (text().value ?? `${stringOf(outcome.value)} (${text().code})`)
      : outcome.detail;
  return `query: ${shortened(query)}\nexpected: ${shortened(describe(result))}\nfound: ${shortened(found)}`;
}

function describe({ name, attributes, children, text }: Element): string {
  return `${name}(${children.map(describe).join(', ') || attributes.code || attributes.file || text})`;
}

function shortened(text: string) {
  const line = text.replace(/\s+/g, ' ').trim();
  return line.length > 500 ? `${line.slice(0, 500)}...` : line;
}
