/** Reads a query operation of the SPARQL 1.1 Protocol, section 2.1. */

import type { IncomingMessage } from 'node:http';
import type { TimeConstraint, TimePlan } from '../../rdf/index.js';
import { clientGone, Failure } from '../failure.js';
import { type Exchange, required } from '../http/exchange.js';
import { parseMediaType } from '../http/negotiation.js';
import { MAX_BODY_BYTES } from '../limits.js';
import type { SparqlRequest, StatementsRequest } from '../tasks.js';

const FORM = 'application/x-www-form-urlencoded';
const QUERY = 'application/sparql-query';
const UPDATE = 'application/sparql-update';

function updateRefused(): Failure {
  return new Failure(
    'SPARQL_UNSUPPORTED',
    'the endpoint is read-only, and takes no update\nChange the store with the `xmltape rdf` commands.',
  );
}

/**
 * Reads the body through events, since leaving a loop over the request would close the connection before a
 * refusal could be sent.
 */
function readBody(request: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const pieces: Buffer[] = [];
    let bytes = 0;
    request.on('data', (piece: Buffer) => {
      bytes += piece.length;
      if (bytes <= MAX_BODY_BYTES) pieces.push(piece);
      else {
        const message = `the body is longer than ${MAX_BODY_BYTES} bytes\nShorten the query.`;
        reject(new Failure('REQUEST_TOO_LARGE', message));
      }
    });
    request.on('end', () => resolve(Buffer.concat(pieces)));
    request.on('error', () => reject(clientGone()));
  });
}

function decoded(body: Buffer): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(body);
  } catch {
    throw new Failure('INVALID_ARGUMENT', 'the body is not valid UTF-8');
  }
}

async function postedParameters(request: IncomingMessage): Promise<Iterable<[string, string]>> {
  const { name, parameters } = parseMediaType(request.headers['content-type'] ?? '');
  const body = await readBody(request);
  if (name === UPDATE) throw updateRefused();
  const isUtf8 = /^(utf-?8|us-ascii)$/.test(parameters.get('charset') ?? 'utf-8');
  if (name === QUERY && isUtf8) return [['query', decoded(body)]];
  // A form is percent-encoded UTF-8, whatever charset a client's HTTP library has labelled it with.
  if (name === FORM) return new URLSearchParams(decoded(body));
  throw new Failure(
    'UNSUPPORTED_MEDIA_TYPE',
    `the body's Content-Type is not one for a query\nSend ${QUERY} in UTF-8, or ${FORM}.`,
  );
}

function atMostOne(parameters: URLSearchParams, name: string): string | undefined {
  const [value, another] = parameters.getAll(name);
  if (another === undefined) return value || undefined;
  throw new Failure('INVALID_ARGUMENT', `the parameter ${name} is given more than once`);
}

function timeOf(parameters: URLSearchParams): TimeConstraint {
  const [at, during, throughout] = ['at', 'during', 'throughout'].map((name) => atMostOne(parameters, name));
  return { at, during, throughout };
}

/** Builds the page's request for the statements of a term, which takes a time constraint as a query does. */
export function statementsRequestOf(parameters: URLSearchParams): StatementsRequest {
  return { term: atMostOne(parameters, 'term') ?? required(parameters, 'term'), time: timeOf(parameters) };
}

/** Builds a SPARQL request from its parameters. The store checks the options' values later. */
export function sparqlRequestOf(parameters: URLSearchParams): SparqlRequest {
  if (parameters.has('update')) throw updateRefused();
  const [query, plan] = ['query', 'plan'].map((name) => atMostOne(parameters, name));
  const union = atMostOne(parameters, 'union-graph') ?? 'false';
  if (union !== 'true' && union !== 'false')
    throw new Failure('INVALID_ARGUMENT', `the parameter union-graph must be true or false, not '${union}'`);
  // HTML forms also send fields that were left blank, so empty values are dropped.
  const [defaultGraphs, namedGraphs] = ['default-graph-uri', 'named-graph-uri'].map((name) =>
    parameters.getAll(name).filter(Boolean),
  );
  // Either parameter replaces the whole of the query's dataset.
  const dataset = defaultGraphs.length + namedGraphs.length > 0 ? { defaultGraphs, namedGraphs } : {};
  return {
    query: query ?? required(parameters, 'query'),
    options: {
      ...timeOf(parameters),
      plan: plan as TimePlan | undefined,
      unionGraph: union === 'true',
      ...dataset,
    },
  };
}

/** Reads a SPARQL request from the parameters of the URL and the body together. */
export async function readOperation({ request, parameters }: Exchange): Promise<SparqlRequest> {
  const posted = request.method === 'POST' ? await postedParameters(request) : [];
  return sparqlRequestOf(new URLSearchParams([...parameters, ...posted]));
}
