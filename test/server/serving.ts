/** Servers for tests, on free loopback ports. Each is stopped when its test file ends. */

import { once } from 'node:events';
import { type IncomingMessage, type RequestOptions, request } from 'node:http';
import { afterAll } from 'vitest';
import { type RunningServer, type ServerOptions, startServer } from '../../src/server/server.js';
import type { Workspace } from '../cli/workspace.js';

/** Backtracks for longer than any test runs, on any store. */
export const ENDLESS_QUERY = `matches('${'a'.repeat(60)}!', '^(a+)+$')`;

const running: Pick<RunningServer, 'close'>[] = [];
afterAll(() => Promise.all(running.map((server) => server.close())));

type Parameters = Record<string, string | number> | [string, string][];

export class Client {
  constructor(readonly url: string) {}

  /** Gives the response with its body unread. */
  async open(path: string, parameters: Parameters = {}, options: RequestOptions & { body?: string } = {}) {
    const search = new URLSearchParams(parameters as Record<string, string>);
    const sent = request(this.url, { path: `${path}?${search}`, ...options }).end(options.body);
    const [response] = await once(sent, 'response');
    return response as IncomingMessage;
  }

  async get(...args: [path: string, parameters?: Parameters, options?: RequestOptions & { body?: string }]) {
    const response = await this.open(...args);
    const text = Buffer.concat(await response.toArray()).toString();
    const { statusCode: status, headers } = response;
    const json = headers['content-type']?.startsWith('application/json') ? JSON.parse(text) : undefined;
    return { status, headers, text, json, code: json?.error?.code };
  }

  async query(xpath: string, parameters: Parameters = {}) {
    return (await this.get('/api/query', { xpath, ...parameters })).json;
  }
}

/** Starts a server in this process. Its workers and its page come from the build. */
export async function serve(storePath: string, options: Partial<ServerOptions> = {}) {
  const defaults = { name: 'sample', host: '127.0.0.1', port: 0, timeoutMs: 3_600_000, workers: 2 };
  const server = await startServer({ ...defaults, storePath, ...options });
  running.push(server);
  return new Client(server.url);
}

/** Starts the built command. */
export async function serveByCommand(workspace: Workspace, ...args: string[]) {
  const { child, finish } = workspace.start(['serve', ...args, '--port', '0']);
  running.push({ close: async () => void child.kill('SIGKILL') });
  await once(child.stdout, 'readable');
  const printed = child.stdout.read()?.toString();
  if (!printed) throw new Error((await finish()).stderr);
  return { child, finish, printed, client: new Client(printed.trim()) };
}
