import { EventEmitter, once } from 'node:events';
import { createServer, type IncomingMessage, request, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { Message } from './exchange.js';

const PATIENCE_MS = 15_000;

async function receive(start: string, message: IncomingMessage): Promise<Message> {
  const headers = Object.entries(message.headers).map(([name, value]) => [name, String(value)] as const);
  return { start, headers: Object.fromEntries(headers), body: await text(message) };
}

/** Sends the message as it stands; Node adds only Content-Length and Connection. `start` is method and path. */
export async function send(url: string, { start, headers, body }: Message): Promise<Message> {
  const [method, path] = start.split(' ');
  const outgoing = request(url, { method, path, headers, agent: false, signal: AbortSignal.timeout(PATIENCE_MS) });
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
          this.#waiting.push(message);
          this.#arrivals.emit('message');
        },
        () => response.destroy(),
      );
    });
  }

  /** Returns the URL to register as the light's point of access. */
  async listen(): Promise<string> {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  async next(): Promise<Message> {
    if (this.#waiting.length === 0) {
      await once(this.#arrivals, 'message', { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => undefined);
    }
    const message = this.#waiting.shift();
    if (!message) throw new Error(`no notification came within ${PATIENCE_MS / 1000} s`);
    return message;
  }

  close(): void {
    this.#server.close().closeAllConnections();
  }
}
