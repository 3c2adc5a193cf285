/** The routes of an XML store. */

import { Failure } from '../failure.js';
import { type Exchange, required } from '../http/exchange.js';
import { sendJson } from '../http/responses.js';
import { DEFAULT_PAGE_MATCHES, MAX_PAGE_MATCHES } from '../limits.js';
import { fileStem, readChoice } from '../table-choice.js';
import type { Page, TableRequest, XmlQuestion } from '../tasks.js';
import type { Responder } from './responder.js';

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

function pageOf(parameters: URLSearchParams): Page {
  return {
    offset: wholeNumber(parameters, 'offset', 0),
    limit: Math.min(wholeNumber(parameters, 'limit', DEFAULT_PAGE_MATCHES), MAX_PAGE_MATCHES),
  };
}

function tableOf(parameters: URLSearchParams): TableRequest {
  return { xpath: required(parameters, 'xpath'), choice: readChoice(parameters) };
}

function questionOf(route: string, parameters: URLSearchParams): XmlQuestion {
  switch (route) {
    case '/api/info':
      return { kind: 'info' };
    case '/api/outline':
      return { kind: 'outline' };
    case '/api/query':
      return { kind: 'query', xpath: required(parameters, 'xpath'), ...pageOf(parameters) };
    case '/api/table':
      return { kind: 'table', ...tableOf(parameters), ...pageOf(parameters) };
    case '/api/values':
      return { kind: 'values', ...tableOf(parameters), column: required(parameters, 'column') };
    case '/api/search':
      return {
        kind: 'search',
        words: required(parameters, 'words'),
        in: required(parameters, 'in'),
        ...pageOf(parameters),
      };
    case '/api/xquery':
      return { kind: 'xquery', query: required(parameters, 'query'), ...pageOf(parameters) };
    case '/api/node':
      return { kind: 'node', id: nodeId(parameters) };
    case '/api/explain':
      return { kind: 'explain', xpath: required(parameters, 'xpath') };
    default:
      throw new Failure(
        'ROUTE_NOT_FOUND',
        `there is no route ${route}\nUnder /api/ are info, outline, query, node, explain, table, values, search, xquery, export and download.`,
      );
  }
}

function download(responder: Responder, exchange: Exchange): Promise<void> {
  const format = exchange.parameters.get('format') ?? 'csv';
  if (format !== 'csv' && format !== 'parquet')
    throw new Failure('INVALID_ARGUMENT', `format must be csv or parquet, not '${format}'`);
  const name = fileStem(exchange.parameters.get('name') ?? '');
  const table = tableOf(exchange.parameters);
  return responder.download({ kind: 'export', format, ...table }, exchange, {
    'Content-Disposition': `attachment; filename="${name}.${format}"`,
  });
}

export async function routeXml(responder: Responder, exchange: Exchange): Promise<void> {
  const { route, parameters, response } = exchange;
  if (route === '/api/download')
    return sendJson(response, responder.downloads.outcome(required(parameters, 'ticket')));
  if (route === '/api/export') {
    const ticket = parameters.get('ticket');
    const start = (): Promise<void> => download(responder, exchange);
    return ticket ? responder.downloads.record(ticket, start) : start();
  }
  const question = questionOf(route, parameters);
  if (question.kind === 'node') required(parameters, 'version');
  return responder.answer(question, exchange);
}
