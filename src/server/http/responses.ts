import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import type { ErrorAnswer } from '../api.js';
import { Failure } from '../failure.js';
import { MAX_REQUEST_BYTES } from '../limits.js';

const JSON_TYPE = 'application/json; charset=utf-8';

/** Trusted Types with no policy make the browser itself refuse any string as markup or script. */
const CONTENT_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
];

/** These headers are sent with every response. */
export const SAFETY_HEADERS: Readonly<Record<string, string>> = {
  'Content-Security-Policy': CONTENT_POLICY.join('; '),
  'X-Content-Type-Options': 'nosniff',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'Cache-Control': 'no-store',
};

const HEADERS_OF_STATUS: Readonly<Record<number, OutgoingHttpHeaders>> = {
  403: { Connection: 'close' },
  405: { Connection: 'close' },
  413: { Connection: 'close' },
  503: { 'Retry-After': '1' },
};

export function send(response: ServerResponse, type: string, body: string | Uint8Array, status = 200): void {
  response.writeHead(status, {
    ...SAFETY_HEADERS,
    ...HEADERS_OF_STATUS[status],
    'Content-Type': type,
    'Content-Length': Buffer.byteLength(body),
  });
  response.end(body);
}

export function sendJson(response: ServerResponse, answer: object): void {
  send(response, JSON_TYPE, JSON.stringify(answer));
}

function errorJson({ code, message }: Failure): string {
  return JSON.stringify({ error: { code, message } } satisfies ErrorAnswer);
}

/** Once a download has begun, only breaking the connection can tell the client that it is incomplete. */
export function sendFailure(response: ServerResponse, failure: Failure): void {
  if (response.headersSent) response.destroy();
  else send(response, JSON_TYPE, errorJson(failure), failure.status);
}

/** Answers what Node could not read as a request, for which there is no response object. */
export function refuseUnreadable(error: NodeJS.ErrnoException, socket: Duplex): void {
  if (!socket.writable) {
    socket.destroy();
    return;
  }
  const failure =
    error.code === 'HPE_HEADER_OVERFLOW'
      ? new Failure(
          'REQUEST_TOO_LARGE',
          `the request is longer than ${MAX_REQUEST_BYTES} bytes\nShorten the query.`,
        )
      : new Failure('INVALID_ARGUMENT', 'the request is not complete, well-formed HTTP');
  const body = errorJson(failure);
  const headers = Object.entries({
    ...SAFETY_HEADERS,
    Connection: 'close',
    'Content-Type': JSON_TYPE,
    'Content-Length': Buffer.byteLength(body),
  }).map(([name, value]) => `${name}: ${value}`);
  socket.end([`HTTP/1.1 ${failure.status} Refused`, ...headers, '', body].join('\r\n'), () =>
    socket.destroy(),
  );
}
