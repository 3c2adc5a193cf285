/** The routes of an XML store. */

import { Failure } from '../failure.js';
import { type Exchange, required } from '../http/exchange.js';
import { DEFAULT_PAGE_MATCHES, MAX_PAGE_MATCHES } from '../limits.js';
import type { XmlQuestion } from '../tasks.js';
import type { Responder } from './responder.js';

const AS_ATTACHMENT = { 'Content-Disposition': 'attachment; filename="matches.csv"' };
const WHOLE_NUMBER = /^\d{1,15}$/;
/** A namespace node's id is a fraction. */
const NODE_ID = /^\d{1,15}(\.\d{1,30})?$/;

function wholeNumber(parameters: URLSearchParams, name: string, fallback: number): number {
  const text = parameters.get(name);
  if (text === null) return fallback;
  if (WHOLE_NUMBER.test(text)) return Number(text);
  throw new Failure('INVALID_ARGUMENT', `${name} must be a whole number of 0 or more, not '${text}'`);
}

function nodeId(parameters: URLSearchParams): number {
  const text = required(parameters, 'id');
  if (NODE_ID.test(text)) return Number(text);
  throw new Failure('INVALID_ARGUMENT', `id must be the id of a match, not '${text}'`);
}

function questionOf(route: string, parameters: URLSearchParams): XmlQuestion {
  switch (route) {
    case '/api/info':
      return { kind: 'info' };
    case '/api/outline':
      return { kind: 'outline' };
    case '/api/query':
      return {
        kind: 'query',
        xpath: required(parameters, 'xpath'),
        offset: wholeNumber(parameters, 'offset', 0),
        limit: Math.min(wholeNumber(parameters, 'limit', DEFAULT_PAGE_MATCHES), MAX_PAGE_MATCHES),
      };
    case '/api/node':
      return { kind: 'node', id: nodeId(parameters) };
    case '/api/explain':
      return { kind: 'explain', xpath: required(parameters, 'xpath') };
    default:
      throw new Failure(
        'ROUTE_NOT_FOUND',
        `there is no route ${route}\nUnder /api/ are info, outline, query, node, explain and export.`,
      );
  }
}

export function routeXml(responder: Responder, exchange: Exchange): Promise<void> {
  const { route, parameters } = exchange;
  if (route === '/api/export')
    return responder.download(
      { kind: 'export', xpath: required(parameters, 'xpath') },
      exchange,
      AS_ATTACHMENT,
    );
  const question = questionOf(route, parameters);
  if (question.kind === 'node') required(parameters, 'version');
  return responder.answer(question, exchange);
}
