import type { ErrorAnswer, RdfAnswers, Versioned, XmlAnswers } from '../../api.js';

type Parameters = Record<string, string> | [name: string, value: string][];

export class ApiError extends Error {
  readonly code: string;

  constructor({ code, message }: ErrorAnswer['error']) {
    super(message);
    this.code = code;
  }
}

export function routeUrl(route: string, parameters: Parameters): string {
  return `api/${route}?${new URLSearchParams(parameters)}`;
}

/** Sends one request at a time. A new request cancels the previous one, which frees its worker. */
export class Channel<Answers extends XmlAnswers | RdfAnswers = XmlAnswers> {
  private latest: AbortController | undefined = undefined;

  /** Returns the route's answer, or `undefined` if the request was cancelled. It throws only `ApiError`. */
  async ask<Route extends keyof Answers & string>(
    route: Route,
    parameters: Parameters = {},
  ): Promise<(Answers[Route] & Versioned) | undefined> {
    this.cancel();
    this.latest = new AbortController();
    const { signal } = this.latest;
    const answer = await fetch(routeUrl(route, parameters), { signal })
      .then((response) => response.json())
      .catch(() => ({
        error: {
          code: 'UNREACHABLE',
          message: 'the server does not answer\nIs xmltape serve still running?',
        },
      }));
    if (signal.aborted) return undefined;
    if ('error' in answer) throw new ApiError(answer.error);
    return answer;
  }

  cancel(): void {
    this.latest?.abort();
  }
}
