import { EventEmitter, once } from 'node:events';
import { createServer, type IncomingMessage, request, type Server } from 'node:http';
import { request as secureRequest } from 'node:https';
import { type AddressInfo, isIPv6 } from 'node:net';
import { text } from 'node:stream/consumers';
import type { Message } from './exchange.js';

export const PATIENCE_MS = 15_000;

async function receive(start: string, message: IncomingMessage): Promise<Message> {
  const headers = Object.entries(message.headers).map(([name, value]) => [name, String(value)] as const);
  return { start, headers: Object.fromEntries(headers), body: await text(message) };
}

/** Sends the message as it stands; Node adds only Content-Length and Connection. `start` is method and path. */
export async function send(url: string, { start, headers, body }: Message, timeoutMs: number): Promise<Message> {
  const [method, path] = start.split(' ');
  const options = { method, path, headers, agent: false, signal: AbortSignal.timeout(timeoutMs) };
  const outgoing = (/^https:/i.test(url) ? secureRequest : request)(url, options);
  // A failure after the answer has begun shows when its body is read.
  outgoing.on('error', () => undefined);
  const [response] = (await once(outgoing.end(body), 'response')) as [IncomingMessage];
  return receive(`${response.statusCode} ${response.statusMessage}`, response);
}

/** Stands in for a light: answers each notification as 8.7.12 prints, and keeps it. */
export class Receiver {
  readonly #server: Server;
  readonly #waiting: Message[] = [];
  readonly #arrivals = new EventEmitter();

  constructor() {
    this.#server = createServer((incoming, response) => {
      receive(`${incoming.method} ${incoming.url}`, incoming).then(
        (message) => {
          response.writeHead(200, { 'X-M2M-RSC': 2000, 'X-M2M-RI': message.headers['x-m2m-ri'] ?? '' }).end();
          // A CSE may verify a subscription first (TS-0004 7.5.1.2.3), which the guide does not print.
          if (/"vrq"\s*:\s*true|<vrq>true</.test(message.body)) return;
          this.#waiting.push(message);
          this.#arrivals.emit('message');
        },
        () => response.destroy(),
      );
    });
  }

  /** Returns the URL to register as the light's point of access. */
  async listen(host: string): Promise<string> {
    await once(this.#server.listen(0, host), 'listening');
    return `http://${isIPv6(host) ? `[${host}]` : host}:${(this.#server.address() as AddressInfo).port}`;
  }

  async next(timeoutMs: number): Promise<Message> {
    if (this.#waiting.length === 0) {
      await once(this.#arrivals, 'message', { signal: AbortSignal.timeout(timeoutMs) }).catch(() => undefined);
    }
    const message = this.#waiting.shift();
    if (!message) throw new Error(`no notification came within ${timeoutMs / 1000} s`);
    return message;
  }

  close(): void {
    this.#server.close().closeAllConnections();
  }
}
