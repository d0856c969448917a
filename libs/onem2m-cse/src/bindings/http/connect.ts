/** The connections of the HTTP sender: guarded, verified, and fit for receivers that are a few lines of C. */
import type { Socket } from 'node:net';
import { buildConnector } from 'undici';
import { ACCEPT_PATIENCE_MS, connectThrough, type Secrets, tlsClientOptions } from '#runtime';
import type { TargetGuard } from '../../security/target-guard.js';

const CONNECT_TIMEOUT_MS = 3000;
const LONGEST_HEAD = 4096;

/** For an error that ended a connection in the middle of its first answer's head, that answer's HTTP status. */
export const statusBefore = new WeakMap<Error, number>();

/** Some receivers write a status line and close, and undici tells nothing of a head that never ended. */
function watchFirstHead(socket: Socket): void {
  let head = '';
  const onError = (error: Error): void => {
    const status = /^HTTP\/1\.[01] (\d{3})\b/.exec(head)?.[1];
    if (status) statusBefore.set(error, Number(status));
  };
  const onData = (chunk: Buffer): void => {
    head += chunk.toString('latin1', 0, LONGEST_HEAD);
    if (head.includes('\r\n\r\n') || head.length >= LONGEST_HEAD) socket.off('data', onData).off('error', onError);
  };
  socket.on('data', onData).on('error', onError);
}

/** undici ends each head with `content-length` in lower case, which such receivers look for in vain. */
function spellContentLength(socket: Socket): void {
  const write = socket.write.bind(socket) as (...parts: unknown[]) => boolean;
  socket.write = (data: unknown, ...rest: unknown[]): boolean => {
    const isHead = typeof data === 'string' && rest[0] === 'latin1';
    return write(isHead ? data.replace('\r\ncontent-length: ', '\r\nContent-Length: ') : data, ...rest);
  };
}

function throughProxy(proxy: string, secrets: Secrets): buildConnector.connector {
  return ({ hostname: host, port, protocol }, callback) => {
    const isTls = protocol === 'https:';
    connectThrough(proxy, { host, port: Number(port) || (isTls ? 443 : 80), isTls }, secrets).then(
      (socket) => callback(null, socket),
      (error: Error) => callback(error, null),
    );
  };
}

/**
 * A registrar that takes no connection is given up soon, and one that has taken it gets time for the handshake.
 * An attempt that is refused then costs no TLS set-up either.
 */
function toRegistrar(secrets: Secrets): buildConnector.connector {
  if (secrets.proxy) return throughProxy(secrets.proxy, secrets);
  const plain = buildConnector({ timeout: CONNECT_TIMEOUT_MS });
  const secure = buildConnector({ timeout: ACCEPT_PATIENCE_MS, ...tlsClientOptions(secrets) });
  return (target, callback) => {
    if (target.protocol !== 'https:') return plain(target, callback);
    plain({ ...target, protocol: 'http:', port: target.port || '443' }, (...outcome) => {
      const [, httpSocket] = outcome;
      if (httpSocket) secure({ ...target, httpSocket }, callback);
      else callback(...outcome);
    });
  };
}

/** A proxy would resolve names out of the guard's sight, so a guarded connection is always direct. */
export function connector(secrets: Secrets, guard?: TargetGuard): buildConnector.connector {
  let connect: buildConnector.connector | undefined;
  return (target, callback) => {
    const refusal = guard?.refusalOf(target.hostname);
    if (refusal) return queueMicrotask(() => callback(refusal, null));
    connect ??= guard
      ? buildConnector({ timeout: CONNECT_TIMEOUT_MS, lookup: guard.lookup, ...tlsClientOptions(secrets) })
      : toRegistrar(secrets);
    connect(target, (...outcome) => {
      const [, socket] = outcome;
      if (socket) {
        watchFirstHead(socket);
        spellContentLength(socket);
      }
      callback(...outcome);
    });
  };
}
