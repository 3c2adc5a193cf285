/** The routes of an RDF store. */

import { Failure } from '../failure.js';
import type { Exchange } from '../http/exchange.js';
import type { Responder } from './responder.js';
import { readOperation, sparqlRequestOf, statementsRequestOf } from './sparql-protocol.js';

export const SPARQL_ENDPOINT = '/sparql';

/**
 * A link cannot set Accept, so the page's download uses this value, with one format for each form of result.
 */
const EXPORT_FORMATS = 'text/csv, application/n-triples';

export async function routeRdf(responder: Responder, exchange: Exchange): Promise<void> {
  const { route, parameters, request, response } = exchange;
  switch (route) {
    case SPARQL_ENDPOINT: {
      response.setHeader('Vary', 'Accept');
      const operation = await readOperation(exchange);
      const accept = request.headers.accept ?? '';
      return responder.sendOrDownload({ kind: 'export', ...operation, accept }, exchange);
    }
    case '/api/info':
      return responder.answer({ kind: 'info' }, exchange);
    case '/api/sparql':
      return responder.answer({ kind: 'sparql', ...sparqlRequestOf(parameters) }, exchange);
    case '/api/statements':
      return responder.answer({ kind: 'statements', ...statementsRequestOf(parameters) }, exchange);
    case '/api/export':
      return responder.sendOrDownload(
        { kind: 'export', ...sparqlRequestOf(parameters), accept: EXPORT_FORMATS },
        exchange,
      );
    default:
      throw new Failure(
        'ROUTE_NOT_FOUND',
        `there is no route ${route}\nAn RDF store has ${SPARQL_ENDPOINT}, and under /api/ info, sparql, statements and export.`,
      );
  }
}
