import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { systemCode, toXmlTapeError, XmlTapeError } from '../support/errors.js';
import { loadAssets, markedAsLinked } from './assets.js';
import { Failure } from './failure.js';
import { goneSignal } from './http/exchange.js';
import { checkHost, checkMethod, isCrossSite, isWildcard, urlHost } from './http/guards.js';
import { refuseUnreadable, send, sendFailure } from './http/responses.js';
import { MAX_CONNECTIONS, MAX_REQUEST_BYTES, STALLED_MS } from './limits.js';
import { kindOfStore, ServedStore } from './pool/served-store.js';
import { routeRdf, SPARQL_ENDPOINT } from './routes/rdf-routes.js';
import { Responder } from './routes/responder.js';
import { routeXml } from './routes/xml-routes.js';
import type { WorkerSettings } from './tasks.js';

export interface ServerOptions extends Omit<WorkerSettings, 'kind'> {
  host: string;
  /** The port to listen on. 0 picks a free one. */
  port: number;
  workers: number;
}

export interface RunningServer {
  url: string;
  /** Whether other machines can reach it. */
  isExposed: boolean;
  /** Ends every connection and every query. */
  close(): Promise<void>;
}

const NOT_THIS_MACHINE = 'that is not an address of this machine\nGive another with --host.';
const LISTENING_PROBLEMS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use\nChoose another with --port, or let --port 0 pick a free one.',
  EACCES: 'this user may not use the port\nChoose one above 1023 with --port.',
  EADDRNOTAVAIL: NOT_THIS_MACHINE,
  ENOTFOUND: NOT_THIS_MACHINE,
};

async function listen(server: Server, { host, port }: ServerOptions): Promise<AddressInfo> {
  try {
    await once(server.listen(port, host), 'listening');
    return server.address() as AddressInfo;
  } catch (error) {
    const action = `listen on ${urlHost(host)}:${port}`;
    const problem = LISTENING_PROBLEMS[systemCode(error) ?? ''];
    throw problem
      ? new XmlTapeError('IO_ERROR', `cannot ${action}: ${problem}`, { cause: error })
      : toXmlTapeError(error, action);
  }
}

/** Serves the page and its API for one store, of either kind. */
export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { storePath, name, timeoutMs, host, workers } = options;
  const { kind, watch } = await kindOfStore(storePath);
  const assets = loadAssets(kind);
  const store = new ServedStore({ kind, storePath, name, timeoutMs }, workers, watch);
  const responder = new Responder(store, workers);
  const routeRequest = kind === 'rdf' ? routeRdf : routeXml;

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [route, search] = (request.url ?? '/').split(/\?(.*)/s);
    checkHost(request, host);
    checkMethod(request, response, kind === 'rdf' && route === SPARQL_ENDPOINT ? ['GET', 'POST'] : ['GET']);
    const isForeign = isCrossSite(request);
    const asset = assets.get(route);
    if (asset)
      return send(response, asset.type, isForeign && route === '/' ? markedAsLinked(asset.body) : asset.body);
    if (isForeign) throw new Failure('FORBIDDEN', 'requests from other sites are refused');
    const parameters = new URLSearchParams(search);
    return routeRequest(responder, { route, parameters, request, response, gone: goneSignal(response) });
  }

  const server = createServer(
    {
      maxHeaderSize: MAX_REQUEST_BYTES,
      headersTimeout: STALLED_MS,
      requestTimeout: STALLED_MS,
      requireHostHeader: false,
    },
    (request, response) =>
      respond(request, response).catch((error) => sendFailure(response, Failure.from(error))),
  );
  server.maxConnections = MAX_CONNECTIONS;
  server.on('clientError', refuseUnreadable);

  async function close(): Promise<void> {
    const closed = new Promise((resolve) => server.close(resolve));
    server.closeAllConnections();
    await closed;
    await store.close();
  }

  try {
    const { address, port } = await listen(server, options);
    const url = `http://${isWildcard(host) ? 'localhost' : urlHost(host)}:${port}/`;
    return { url, isExposed: !/^(127\.|\[::1\]$)/.test(urlHost(address)), close };
  } catch (error) {
    await store.close();
    throw error;
  }
}
