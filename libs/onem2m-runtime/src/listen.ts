import { once } from 'node:events';
import { createServer, IncomingMessage, type Server, type ServerResponse, STATUS_CODES } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { type AddressInfo, isIPv6, type Socket } from 'node:net';
import { badRequest, messageOf, Status } from '#core';
import { type TlsFiles, tlsServerOptions } from './security/secrets.js';
import { DEFAULT_MAX_IDLE_TIME } from './security/settings.js';
import { StartupError } from './startup-error.js';

export const DEFAULT_MAX_BODY = 1024 * 1024;

export interface Listener {
  readonly server: Server;
  /** Where it listens, such as `http://127.0.0.1:8080`. A wildcard address shows as loopback. */
  readonly url: string;
  /** Stops accepting, lets requests under way finish for `graceMs`, then closes what is left. */
  close(graceMs?: number): Promise<void>;
}

export interface ListenSettings {
  readonly host: string;
  readonly port: number;
  /** Bounds the sending of a request, never the wait for its answer, so a long poll is not affected. */
  readonly maxSendTime?: number;
  readonly maxIdleTime?: number;
  /** Undefined where the process has no such flag. */
  readonly lenientHttp?: boolean;
}

/** Why the system refuses a port, and the cure. `flag` is the one that chose the port. */
export function listenFailure(error: unknown, host: string, port: number, flag = '--port'): StartupError {
  const { code } = error as NodeJS.ErrnoException;
  const refusal = (cause: string): StartupError => new StartupError(`port ${port} ${cause} with ${flag}`);
  if (code === 'EADDRINUSE') return refusal(`on ${host} is in use; stop what holds it, or choose another`);
  if (code !== 'EACCES')
    return new StartupError(`cannot listen on ${host}:${port} (${messageOf(error)}); check --host and ${flag}`);
  // Windows has no privileged ports.
  if (process.platform === 'win32') {
    return refusal(
      'is reserved by Windows, often for Hyper-V, WSL or Docker, or another program holds it exclusively; ' +
        '"netsh interface ipv4 show excludedportrange tcp" (or udp) lists the reserved ones; choose another',
    );
  }
  if (port < 1024) return refusal('needs privileges; choose one above 1023');
  return refusal("is forbidden by the system's security policy; allow it there, or choose another");
}

type ParserError = NodeJS.ErrnoException & { reason?: string };

function unreadable({ code, reason }: ParserError, settings: ListenSettings): [http: number, rsc: number, why: string] {
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT')
    return [408, Status.requestTimeout, `the request was not complete within --max-send-time; check Content-Length`];
  if (code === 'HPE_HEADER_OVERFLOW') return [431, Status.badRequest, 'URL and headers exceed the limit of 16 KiB'];
  const flag = settings.lenientHttp === false ? '; for a device that cannot, start the CSE with --lenient-http' : '';
  const cure = `end every line with CR LF, and count Content-Length in bytes${flag}`;
  return [400, Status.badRequest, `the request is not valid HTTP (${reason ?? code}): ${cure}`];
}

/** Node's own answer to what it cannot read is empty. This one says why. */
function explainClientErrors(server: Server, settings: ListenSettings): void {
  server.on('clientError', (error: ParserError, stream) => {
    const socket = stream as Socket & { _httpMessage?: ServerResponse | null };
    if (socket.writableEnded) return;
    if (!socket.writable || !/^(HPE_|ERR_HTTP_)/.test(error.code ?? '')) return void socket.destroy();
    const pending = socket._httpMessage;
    const close = (): void => void socket.end(() => socket.destroy());
    if (pending?.req.complete && !pending.writableFinished) {
      // Stray bytes after a whole request, such as a line end that Content-Length left out: its answer is still owed.
      pending.once('finish', close);
      return void socket.pause();
    }
    if (pending?.headersSent) return void socket.destroy();
    const [status, rsc, why] = unreadable(error, settings);
    const body = JSON.stringify({ 'm2m:dbg': why });
    const head = [
      `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
      `X-M2M-RSC: ${rsc}`,
      'Content-Type: application/json',
      `Content-Length: ${Buffer.byteLength(body)}`,
      'Connection: close',
    ];
    socket.write(`${head.join('\r\n')}\r\n\r\n${body}`);
    close();
  });
}

/**
 * Node hands every request with an Upgrade header to the `upgrade` listener. Some clients offer HTTP/2 that way
 * with each request, and must be served as if they had not.
 */
class Message extends IncomingMessage {
  declare asksForUpgrade?: boolean;

  get upgrade(): boolean {
    return (
      this.asksForUpgrade === true && (this.method === 'CONNECT' || /^websocket$/i.test(this.headers.upgrade ?? ''))
    );
  }

  set upgrade(asks: boolean) {
    this.asksForUpgrade = asks;
  }
}

/** A client that expects a proxy sends the whole URL. Its host then counts in place of Host (RFC 7230 5.3.2, 5.4). */
function toOriginForm(request: IncomingMessage): void {
  const [, host, rest = ''] = /^https?:\/\/([^/?#@]+)([/?].*)?$/i.exec(request.url ?? '') ?? [];
  if (host === undefined) return;
  request.headers.host = host;
  request.url = rest.startsWith('/') ? rest : `/${rest}`;
}

/** Serves HTTPS when `tls` has a certificate. */
export async function listen(
  handler: (request: IncomingMessage, response: ServerResponse) => unknown,
  settings: ListenSettings,
  tls: TlsFiles = {},
): Promise<Listener> {
  const { host, port, maxSendTime = 30_000, maxIdleTime = DEFAULT_MAX_IDLE_TIME, lenientHttp = false } = settings;
  const options = {
    IncomingMessage: Message,
    headersTimeout: maxSendTime,
    requestTimeout: maxSendTime,
    keepAliveTimeout: maxIdleTime,
    connectionsCheckingInterval: Math.min(Math.ceil(maxSendTime / 4), 1000),
    insecureHTTPParser: lenientHttp,
    requireHostHeader: !lenientHttp,
  };
  const server = tls.cert
    ? createTlsServer({ ...options, ...tlsServerOptions(tls), handshakeTimeout: maxSendTime }, handler)
    : createServer(options, handler);
  server.prependListener('request', toOriginForm);
  explainClientErrors(server, settings);
  // The HTTP server knows nothing of a connection that is still in its TLS handshake.
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    throw listenFailure(error, host, port);
  });
  const name = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : isIPv6(host) ? `[${host}]` : host;
  return {
    server,
    url: `${tls.cert ? 'https' : 'http'}://${name}:${(server.address() as AddressInfo).port}`,
    async close(graceMs = 2000): Promise<void> {
      const sweep = setInterval(() => server.closeIdleConnections(), 20);
      const deadline = setTimeout(() => sockets.forEach((socket) => socket.destroy()), graceMs);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(sweep);
      clearTimeout(deadline);
    },
  };
}

/** The whole body. One past the limit is refused, and its rest is discarded as it arrives. */
export function readBody(request: IncomingMessage, limit = DEFAULT_MAX_BODY): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const refuse = (): void => {
      chunks.length = 0;
      request.removeAllListeners('data').resume();
      reject(badRequest(`the body is larger than the limit of ${limit} bytes (--max-body)`));
    };
    if (Number(request.headers['content-length']) > limit) return refuse();
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size > limit) refuse();
      else chunks.push(chunk);
    });
    request.on('end', () => resolve(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks)));
    request.on('error', () => reject(badRequest('the connection closed before the body was complete')));
  });
}

/** For `Arrival.hangUp`. */
export function hangUpOf(response: ServerResponse): () => AbortSignal {
  let controller: AbortController | undefined;
  return () => {
    if (controller) return controller.signal;
    const made = (controller = new AbortController());
    const check = (): void => void (response.writableEnded || made.abort());
    if (response.destroyed) check();
    else response.once('close', check);
    return made.signal;
  };
}
