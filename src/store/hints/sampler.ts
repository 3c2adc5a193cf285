/** Samples the data for hints. Each probe is an XPath query with limits on its size and time. */

import { isTwigStep } from '../../query/twig/twig.js';
import { XmlTapeError } from '../../support/errors.js';
import { formatAfterSlash } from '../../xpath/format.js';
import type { Catalog } from '../catalog.js';
import { CompiledQuery } from '../compiled-query.js';
import { oddNumbers } from './odd-numbers.js';
import type { Route } from './written-query.js';

/** How many values of a route are sampled, depending on whether the user's query found anything. */
const VALUES_AFTER_RESULT = 100;
const VALUES_AFTER_NO_RESULT = 250;
const BYTES_PER_VALUE = 1024;
const MAX_PROBES = 24;
/** All the probes for one hint share this time limit. */
const TIME_LIMIT_MS = 100;
/** The time limit of a search, which unlike the other probes can read every value of a route. */
const SEARCH_LIMIT_MS = 10;

export class Sampler {
  /** Whether the query's result was empty, zero or false. */
  readonly isEmpty: boolean;
  private readonly catalog: Catalog;
  private readonly ignoreNamespaces: boolean | undefined;
  private readonly answers = new Map<string, unknown>();
  private spentMs = 0;

  constructor(catalog: Catalog, ignoreNamespaces: boolean | undefined, isEmpty: boolean) {
    this.catalog = catalog;
    this.ignoreNamespaces = ignoreNamespaces;
    this.isEmpty = isEmpty;
  }

  /** Returns the first non-empty string-values on a route, each truncated and trimmed. */
  values(route: Route): string[] {
    const read = (query: CompiledQuery): string[] => {
      const evaluator = query.evaluator();
      const ids = evaluator.prefix(query.expr, this.isEmpty ? VALUES_AFTER_NO_RESULT : VALUES_AFTER_RESULT);
      return Array.from(ids, (id) => evaluator.stringValue(id, BYTES_PER_VALUE).toString().trim()).filter(
        (value) => value !== '',
      );
    };
    return this.probe(formatRoute(route), TIME_LIMIT_MS, read) ?? [];
  }

  /**
   * Returns values on a route that may keep it from being compared as numbers. Where the columns show that every
   * value is a number, no node is read.
   */
  valuesIfNotNumbers(route: Route): string[] {
    const odd = oddNumbers(this.catalog, route);
    if (odd?.length === 0) return [];
    const sampled = this.values(route);
    // An odd value may be far into the data, or belong to a node of the same name on another path.
    const exponent = odd?.find((value) => /^[\d.+-]+e[\d+-]+$/i.test(value) && !sampled.includes(value));
    return exponent && this.finds(route, `. = "${exponent}"`) ? [...sampled, exponent] : sampled;
  }

  /** Whether a route selects any node, or `undefined` if the probe ran into a limit. */
  exists(route: Route): boolean | undefined {
    // The 1-index counts the matches of a twig without reading one.
    const path = formatRoute(route);
    return this.probe(
      route.every(isTwigStep) ? `count(${path}) > 1 div 2` : `boolean(${path})`,
      TIME_LIMIT_MS,
      isTrue,
    );
  }

  /** Whether a short search finds a node on the route that passes `predicate`. */
  finds(route: Route, predicate: string): boolean {
    // A count can use the value index, whereas `boolean()` scans until it meets a match.
    return (
      this.probe(`count((${formatRoute(route)})[${predicate}]) > 1 div 2`, SEARCH_LIMIT_MS, isTrue) === true
    );
  }

  private probe<Answer>(
    xpath: string,
    limitMs: number,
    read: (query: CompiledQuery) => Answer,
  ): Answer | undefined {
    const { answers, catalog, ignoreNamespaces } = this;
    const timeoutMs = Math.floor(Math.min(limitMs, TIME_LIMIT_MS - this.spentMs));
    if (!answers.has(xpath) && answers.size < MAX_PROBES && timeoutMs > 0) {
      const startedAt = performance.now();
      try {
        const query = new CompiledQuery(catalog, xpath, { ignoreNamespaces, timeoutMs, cache: false });
        answers.set(
          xpath,
          query.run.evaluate(() => read(query)),
        );
      } catch (error) {
        // The user's query has already been answered, so a failed probe must not make it fail.
        if (!(error instanceof XmlTapeError)) throw error;
        answers.set(xpath, undefined);
      }
      this.spentMs += performance.now() - startedAt;
    }
    return answers.get(xpath) as Answer | undefined;
  }
}

function isTrue(query: CompiledQuery): boolean {
  return query.answer().scalar() === true;
}

function formatRoute(route: Route): string {
  return formatAfterSlash(route) || '/';
}
