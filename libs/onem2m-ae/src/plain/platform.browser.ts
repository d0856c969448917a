/** The network in a browser. It speaks JSON alone, which keeps a page's bundle small. */
import {
  type Content,
  httpHeadOf,
  isRecord,
  isSuccess,
  OneM2MError,
  responseOfHead,
  Status,
  withoutFragment,
} from '#core/portable';
import type { Send } from '../client.js';
import type { Endpoint, Socket } from './endpoint.js';

declare const WebSocket: new (url: string, subprotocols: string[]) => Socket;

/** A browser does not tell a page why a request failed, or whether it arrived. */
function noAnswer(url: string, method: string, error: unknown): OneM2MError {
  if (error instanceof Error && error.name === 'TimeoutError') {
    return new OneM2MError(Status.requestTimeout, `no answer from ${url} in time`);
  }
  const message = `no answer from ${url}; check that the CSE runs, and that its --cors names this page's origin`;
  return new OneM2MError(method === 'GET' ? Status.targetNotReachable : Status.requestTimeout, message);
}

function contentOf(text: string): Content | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isRecord(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

export function httpSender({ url, token, timeout }: Endpoint): Send {
  return async (given) => {
    const request = withoutFragment(given);
    const { method, path, headers } = httpHeadOf(request, 'application/json');
    if (token) headers.Authorization = `Bearer ${token}`;
    const body = headers['Content-Type'] && JSON.stringify(request.pc);
    // A redirect would carry the originator elsewhere.
    const init = { method, headers, body, redirect: 'error', signal: AbortSignal.timeout(timeout) } as const;
    const [answer, text] = await fetch(url + path, init)
      .then(async (answer) => [answer, await answer.text()] as const)
      .catch((error: unknown) => {
        throw noAnswer(url, method, error);
      });
    const response = responseOfHead(answer.status, Object.fromEntries(answer.headers));
    const pc = contentOf(text);
    if (pc || text === '' || !isSuccess(response.rsc)) return { ...response, pc };
    throw new OneM2MError(Status.contentsUnacceptable, `${url} did not answer in JSON; check that it is a CSE's URL`);
  };
}

export function openSocket(url: string, subprotocols: string[]): Promise<Socket> {
  return Promise.resolve(new WebSocket(url, subprotocols));
}
