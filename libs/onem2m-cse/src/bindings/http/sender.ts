/** The outbound half of the HTTP binding. Redirects are not followed. */
import { unescape } from 'node:querystring';
import { Agent, type Dispatcher } from 'undici';
import {
  type HttpRequest,
  messageOf,
  OneM2MError,
  Operation,
  type ReceivedHeaders,
  type RequestPrimitive,
  requestToHttp,
  responseFromHttp,
  type ResponsePrimitive,
  Status,
} from '#core';
import { headersForWire, LARGEST_ANSWER, type Sender, type SendOptions, sign, signedPartsOf } from '#runtime';
import type { Cse } from '../../cse.js';
import { audienceOf } from '../../security/security.js';
import { connector, statusBefore } from './connect.js';
import { formatVia } from './via.js';
import { limitsOf } from '../serve.js';

/** Without the second, a receiver could have an unused connection kept for ten minutes. */
const BOUNDS = { maxResponseSize: LARGEST_ANSWER, keepAliveMaxTimeout: 30_000 };

interface Reply {
  readonly status: number;
  readonly headers: ReceivedHeaders;
  readonly body: Buffer;
}

function basicLoginOf({ username, password }: URL): string {
  return `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString('base64')}`;
}

export class HttpSender implements Sender {
  readonly #cse: Cse;
  /** Apart, so that no request travels over a connection that was opened on other terms. */
  readonly #agents: Readonly<Record<ReturnType<typeof audienceOf>, Agent>>;

  constructor(cse: Cse) {
    const { secrets, targets } = cse.security;
    this.#cse = cse;
    this.#agents = {
      registrar: new Agent({ connect: connector(secrets), ...BOUNDS }),
      registree: new Agent({ connect: connector(secrets, targets), ...BOUNDS }),
      stranger: new Agent({ connect: connector({ ca: secrets.ca }, targets), ...BOUNDS }),
    };
  }

  async send(url: string, request: RequestPrimitive, options: SendOptions): Promise<ResponsePrimitive> {
    const { model, security } = this.#cse;
    const target = new URL(url);
    const message = this.#encode(request, options);
    if (options.via && !options.direct) message.headers.Via = formatVia(options.via);
    const path = options.direct ? target.pathname + target.search : target.pathname.replace(/\/$/, '') + message.path;
    const audience = audienceOf(this.#cse, url, options);
    if (audience === 'registrar' && security.secrets.token) {
      message.headers.Authorization = `Bearer ${security.secrets.token}`;
    } else if (audience === 'registree' && security.credentials) {
      const hashes = security.credentials.hashesOf(options.peer ?? '');
      const parts = signedPartsOf(options.direct ? { ...message, path: '' } : message);
      if (hashes.length > 0) message.headers.Authorization = `Signed ${sign(hashes, parts)}`;
    }
    if (target.username) message.headers.Authorization ??= basicLoginOf(target);
    const { wire } = options;
    if (wire) wire.request = { ...message, url: target.origin + path, headers: headersForWire(message.headers) };
    const reply = await this.#exchange(this.#agents[audience], target.origin, { ...message, path }, options);
    if (wire) wire.response = { ...reply, headers: headersForWire(reply.headers) };
    try {
      return responseFromHttp(reply, { model, maxDepth: limitsOf(this.#cse).maxAnswerDepth });
    } catch (error) {
      // A receiver that took the notification has it, whatever it wrote back.
      if (request.op === Operation.notify) return responseFromHttp({ ...reply, body: undefined });
      throw new OneM2MError(
        Status.internalServerError,
        `the answer of ${target.origin} is unreadable: ${messageOf(error)}`,
      );
    }
  }

  async close(): Promise<void> {
    await Promise.all(Object.values(this.#agents).map((agent) => agent.destroy()));
  }

  #encode(request: RequestPrimitive, { format }: SendOptions): HttpRequest {
    try {
      return requestToHttp(request, format, this.#cse.model);
    } catch (error) {
      // Content that XML cannot carry still arrives.
      if (error instanceof OneM2MError && error.status === Status.notAcceptable) return requestToHttp(request, 'json');
      throw error;
    }
  }

  #exchange(
    agent: Agent,
    origin: string,
    message: HttpRequest,
    { timeoutMs, signal, direct }: SendOptions,
  ): Promise<Reply> {
    return new Promise((resolve, reject) => {
      let controller: Dispatcher.DispatchController | undefined;
      let abandoned: Error | undefined;
      let head: Omit<Reply, 'body'> = { status: 0, headers: {} };
      const chunks: Buffer[] = [];
      let room = direct ? this.#cse.settings.maxBody : Infinity;
      const finish = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', onAbort);
      };
      const abandon = (status: number, cause: string): void => {
        finish();
        // A receiver that has given its status has the notification. Sending it again would repeat a command.
        if (direct && head.status >= 200) return resolve({ ...head, body: Buffer.alloc(0) });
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
      agent.dispatch(
        { origin, ...message, idempotent: false, blocking: false },
        {
          onRequestStart(started) {
            controller = started;
            if (abandoned) started.abort(abandoned);
          },
          onResponseStart: (_controller, status, headers) => void (head = { status, headers }),
          onResponseData(_controller, chunk) {
            room -= chunk.length;
            if (room < 0) giveUp('answered at too great a length');
            else chunks.push(chunk);
          },
          onResponseEnd() {
            finish();
            resolve({ ...head, body: Buffer.concat(chunks) });
          },
          onResponseError(_controller, error) {
            if (controller && head.status === 0) head = { status: statusBefore.get(error) ?? 0, headers: {} };
            const cause = error.message || ((error as NodeJS.ErrnoException).code ?? error.name);
            abandon(Status.requestTimeout, `${controller ? 'broke off' : 'took no connection'} (${cause})`);
          },
        },
      );
    });
  }
}
