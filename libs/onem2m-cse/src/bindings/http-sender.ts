/** The outbound half of the HTTP binding. Redirects are not followed. */
import { Agent, type Dispatcher } from 'undici';
import {
  type HttpRequest,
  messageOf,
  type Model,
  OneM2MError,
  Operation,
  type ReceivedHeaders,
  type RequestPrimitive,
  requestToHttp,
  responseFromHttp,
  type ResponsePrimitive,
  Status,
} from '#core';
import type { Sender, SendOptions } from '#runtime';
import { formatVia } from './http-via.js';

const LARGEST_RESPONSE = 64 * 1024 * 1024;
const CONNECT_TIMEOUT_MS = 3000;

interface Reply {
  readonly status: number;
  readonly headers: ReceivedHeaders;
  readonly body: Buffer;
}

export class HttpSender implements Sender {
  readonly #agent = new Agent({ connect: { timeout: CONNECT_TIMEOUT_MS }, maxResponseSize: LARGEST_RESPONSE });
  readonly #model: Model;

  constructor(model: Model) {
    this.#model = model;
  }

  async send(url: string, request: RequestPrimitive, options: SendOptions): Promise<ResponsePrimitive> {
    const target = new URL(url);
    const message = this.#encode(request, options);
    if (options.via && !options.direct) message.headers.Via = formatVia(options.via);
    const path = options.direct ? target.pathname + target.search : target.pathname.replace(/\/$/, '') + message.path;
    const reply = await this.#exchange(target.origin, { ...message, path }, options);
    try {
      return responseFromHttp(reply, { model: this.#model });
    } catch (error) {
      // A receiver that took the notification has it, whatever it wrote back.
      if (request.op === Operation.notify) return responseFromHttp({ ...reply, body: undefined });
      throw new OneM2MError(
        Status.internalServerError,
        `the answer of ${target.origin} is unreadable: ${messageOf(error)}`,
      );
    }
  }

  close(): Promise<void> {
    return this.#agent.destroy();
  }

  #encode(request: RequestPrimitive, { format }: SendOptions): HttpRequest {
    try {
      return requestToHttp(request, format, this.#model);
    } catch (error) {
      // Content that XML cannot carry still arrives.
      if (error instanceof OneM2MError && error.status === Status.notAcceptable) return requestToHttp(request, 'json');
      throw error;
    }
  }

  #exchange(origin: string, message: HttpRequest, { timeoutMs, signal }: SendOptions): Promise<Reply> {
    return new Promise((resolve, reject) => {
      let controller: Dispatcher.DispatchController | undefined;
      let abandoned: Error | undefined;
      let head: Omit<Reply, 'body'> = { status: 0, headers: {} };
      const chunks: Buffer[] = [];
      const finish = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', onAbort);
      };
      const abandon = (status: number, cause: string): void => {
        finish();
        abandoned ??= new OneM2MError(controller ? status : Status.targetNotReachable, `${origin} ${cause}`);
        reject(abandoned);
      };
      const giveUp = (cause: string): void => {
        abandon(Status.requestTimeout, cause);
        controller?.abort(new Error(cause));
      };
      const onAbort = (): void => giveUp('had not answered when the request was called off');
      const timer = setTimeout(giveUp, timeoutMs, `did not answer within ${timeoutMs} ms`);
      signal?.addEventListener('abort', onAbort);
      this.#agent.dispatch(
        { origin, ...message, idempotent: false, blocking: false },
        {
          onRequestStart(started) {
            controller = started;
            if (abandoned) started.abort(abandoned);
          },
          onResponseStart: (_controller, status, headers) => void (head = { status, headers }),
          onResponseData: (_controller, chunk) => void chunks.push(chunk),
          onResponseEnd() {
            finish();
            resolve({ ...head, body: Buffer.concat(chunks) });
          },
          onResponseError(_controller, error) {
            const cause = error.message || ((error as NodeJS.ErrnoException).code ?? error.name);
            abandon(Status.requestTimeout, `${controller ? 'broke off' : 'took no connection'} (${cause})`);
          },
        },
      );
    });
  }
}
