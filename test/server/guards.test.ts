import { connect } from 'node:net';
import { describe, expect, it } from 'vitest';
import { buildStore } from '../helpers/stores.js';
import { serve } from './serving.js';

const client = await serve(await buildStore('<r/>'));
const { origin, port } = new URL(client.url);
const BROWSER = 'Mozilla/5.0 (KHTML, like Gecko)';

describe('the Host header', () => {
  it.each([`localhost:${port}`, 'LOCALHOST', '127.0.0.1:9000', `[::1]:${port}`])(
    'may be %s',
    async (host) => {
      expect((await client.get('/api/info', {}, { headers: { host } })).status).toBe(200);
    },
  );

  it.each([
    'other.example',
    `localhost.other.example:${port}`,
    `localhost:${port}@other.example`,
    `0.0.0.0:${port}`,
  ])('may not be %s', async (host) => {
    for (const path of ['/', '/api/info']) {
      expect(await client.get(path, {}, { headers: { host } })).toMatchObject({
        status: 403,
        code: 'FORBIDDEN',
      });
    }
  });

  it('may not be missing', async () => {
    expect((await client.get('/api/info', {}, { setHost: false })).code).toBe('FORBIDDEN');
  });
});

describe('a request from a browser', () => {
  it.each([
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'same-site' },
    { origin: 'http://other.example' },
    { origin: 'null' },
    { referer: 'http://other.example/' },
    {},
  ])('is refused with %j, but for a page that does not run its query', async (sent) => {
    const headers = { 'user-agent': BROWSER, ...sent };
    for (const path of ['/api/query', '/api/export']) {
      expect(await client.get(path, { xpath: '/' }, { headers })).toMatchObject({
        status: 403,
        code: 'FORBIDDEN',
      });
    }
    expect((await client.get('/', {}, { headers })).text).toContain('<body data-linked>');
  });

  it.each([
    { 'sec-fetch-site': 'same-origin', origin },
    { 'sec-fetch-site': 'none' },
    { referer: client.url },
  ])('is answered with its own site in the headers (%#)', async (sent) => {
    const headers = { 'user-agent': BROWSER, ...sent };
    expect((await client.get('/api/query', { xpath: '/' }, { headers })).status).toBe(200);
    expect((await client.get('/', {}, { headers })).text).toContain('<body>');
  });
});

it.each(['POST', 'DELETE', 'OPTIONS'])('refuses %s', async (method) => {
  const refusal = { status: 405, code: 'METHOD_NOT_ALLOWED', headers: { allow: 'GET' } };
  expect(await client.get('/api/info', {}, { method })).toMatchObject(refusal);
});

it('refuses a body, and a long request', async () => {
  const refusal = { status: 413, code: 'REQUEST_TOO_LARGE' };
  expect(await client.get('/api/info', {}, { headers: { 'content-length': 2 }, body: '{}' })).toMatchObject(
    refusal,
  );
  expect(await client.get('/api/query', { xpath: 'a'.repeat(17_000) })).toMatchObject(refusal);
});

it('answers what is not HTTP with an error, and goes on', async () => {
  const reply = await connect(Number(port), '127.0.0.1').end('hello\r\n\r\n').toArray();
  expect(reply.join('')).toMatch(/^HTTP\/1.1 400 .*"code":"INVALID_ARGUMENT"/s);
  expect((await client.get('/api/info')).status).toBe(200);
});

it.each(['/', '/main.js', '/style.css', '/icon.svg', '/api/query', '/api/export', '/nothing'])(
  'sends %s under a strict policy',
  async (path) => {
    const { headers } = await client.get(path, { xpath: '/r' });
    expect(headers['x-content-type-options']).toBe('nosniff');
    expect(headers['content-security-policy']).toMatch(/^default-src 'none';.*require-trusted-types-for/);
    expect(headers['content-security-policy']).not.toMatch(/unsafe|\*/);
    expect(headers).not.toHaveProperty('access-control-allow-origin');
  },
);
