import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerOptions, type ServerResponse } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { badRequest, messageOf } from '#core';
import { StartupError } from './startup-error.js';

export const DEFAULT_MAX_BODY = 1024 * 1024;

export interface Listener {
  readonly server: Server;
  /** Where it listens, such as `http://127.0.0.1:8080`. A wildcard address shows as loopback. */
  readonly url: string;
  /** Stops accepting, lets requests under way finish for `graceMs`, then closes what is left. */
  close(graceMs?: number): Promise<void>;
}

function listenFailure(error: unknown, host: string, port: number): StartupError {
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'EADDRINUSE')
    return new StartupError(`port ${port} on ${host} is in use; stop what holds it, or choose another with --port`);
  if (code === 'EACCES') return new StartupError(`port ${port} needs privileges; choose one above 1023 with --port`);
  return new StartupError(`cannot listen on ${host}:${port} (${messageOf(error)}); check --host and --port`);
}

export async function listen(
  handler: (request: IncomingMessage, response: ServerResponse) => unknown,
  { host, port }: { readonly host: string; readonly port: number },
  options: ServerOptions = {},
): Promise<Listener> {
  const server = createServer(options, handler);
  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    throw listenFailure(error, host, port);
  });
  const name = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : isIPv6(host) ? `[${host}]` : host;
  return {
    server,
    url: `http://${name}:${(server.address() as AddressInfo).port}`,
    async close(graceMs = 2000): Promise<void> {
      const sweep = setInterval(() => server.closeIdleConnections(), 20);
      const deadline = setTimeout(() => server.closeAllConnections(), graceMs);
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
      request.removeAllListeners('data').resume();
      reject(badRequest(`the body is larger than the limit of ${limit} bytes`));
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
