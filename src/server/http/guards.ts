/** These checks refuse a request before any work is done for it. */

import type { IncomingMessage, ServerResponse } from 'node:http';
import { isIPv6 } from 'node:net';
import { Failure } from '../failure.js';

const LOOPBACK_HOSTS = ['localhost', '127.0.0.1', '[::1]'];
/** These reach the server from the same machine, but a browser does not say where such a request comes from. */
const WILDCARD_HOSTS = ['0.0.0.0', '[::]'];

/** Returns an address or a host name as a URL spells it. */
export function urlHost(host: string): string {
  const plain = host.toLowerCase().replace(/^::ffff:(?=\d+\.)/, '');
  return isIPv6(plain) ? `[${plain}]` : plain;
}

export function isWildcard(host: string): boolean {
  return WILDCARD_HOSTS.includes(urlHost(host));
}

/**
 * Refuses a Host header that does not name this server. With DNS rebinding another site's name can lead here,
 * and the browser would let that site read the answers. The port is not compared, so that a tunnel may use
 * another.
 */
export function checkHost({ headers, socket }: IncomingMessage, boundHost: string): void {
  const asked = (headers.host ?? '').toLowerCase().replace(/:\d+$/, '');
  const own = [boundHost, socket.localAddress ?? boundHost].map(urlHost);
  if (LOOPBACK_HOSTS.includes(asked) || (own.includes(asked) && !isWildcard(asked))) return;
  throw new Failure(
    'FORBIDDEN',
    "the Host header does not name this server\nUse localhost, the server's address, or the name given to --host.",
  );
}

export function checkMethod(
  { method = '', headers }: IncomingMessage,
  response: ServerResponse,
  allowed: readonly string[],
): void {
  if (!allowed.includes(method)) {
    response.setHeader('Allow', allowed.join(', '));
    throw new Failure(
      'METHOD_NOT_ALLOWED',
      `the server is read-only, and answers only ${allowed.join(' and ')} here`,
    );
  }
  if (method === 'GET' && (headers['transfer-encoding'] || Number(headers['content-length']) > 0)) {
    throw new Failure('REQUEST_TOO_LARGE', 'a GET request must have no body');
  }
}

/** Whether a browser may have sent this for a page that is not ours. */
export function isCrossSite({ headers }: IncomingMessage): boolean {
  const isOurs = (url: string): boolean =>
    URL.canParse(url) && new URL(url).host === headers.host?.toLowerCase();
  if (headers.origin !== undefined && !isOurs(headers.origin)) return true;
  const site = headers['sec-fetch-site'];
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  if (headers.referer !== undefined) return !isOurs(headers.referer);
  // Browsers send Sec-Fetch-Site only to loopback and HTTPS. Elsewhere a site can hide its Referer, and our
  // page never does. Every browser has "Gecko" in its User-Agent.
  return headers['user-agent']?.includes('Gecko') ?? false;
}
