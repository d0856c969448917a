/** Reads a process's own token, certificate and CA. No error repeats what a file holds. */
import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { createSecureContext, rootCertificates, type SecureContext, TLSSocket } from 'node:tls';
import { decodeText, messageOf } from '#core';
import { type ConnectionSettings, isToken } from './settings.js';
import { StartupError } from '../startup-error.js';

export * from './redact.js';

/** In PEM. */
export interface TlsFiles {
  readonly cert?: string;
  readonly key?: string;
  readonly ca?: string;
}

export interface Secrets extends TlsFiles {
  readonly token?: string;
  /** The way to the CSE that takes the token, with any login. A guarded target is never reached through it. */
  readonly proxy?: string;
}

/** A certificate that the other end proved to hold, and that `--tls-ca` issued. */
export interface PeerCertificate {
  /** The subject's common name, which is the holder's ID. */
  readonly name: string;
  /** SHA-256, as OpenSSL prints it. */
  readonly fingerprint: string;
}

function read<T>(flag: string, file: string, expected: string, parse: (text: string) => T): [string, T] {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    // Someone may have given the secret itself in place of a file's name.
    if (/onem2m_[\w-]{40}|-----BEGIN/.test(file))
      throw new StartupError(`${flag} takes a file's name, not its content`);
    throw new StartupError(`cannot read ${flag} ${file} (${messageOf(error)}); it must hold ${expected}`);
  }
  try {
    const text = decodeText(bytes);
    return [text, parse(text)];
  } catch {
    throw new StartupError(`${flag} ${file} must hold ${expected}`);
  }
}

export function readCertificate(flag: string, file: string): [pem: string, first: X509Certificate] {
  return read(flag, file, 'a certificate in PEM', (text) => new X509Certificate(text));
}

function readToken(file: string): string {
  return read('--token-file', file, 'a token on its last line, as "onem2m token add" prints it', (text) => {
    const last =
      text
        .trim()
        .split(/[\r\n]/)
        .at(-1)
        ?.trim() ?? '';
    if (!isToken(last)) throw new Error('no token');
    return last;
  })[1];
}

function readPair(certFile?: string, keyFile?: string): TlsFiles {
  if (certFile === undefined && keyFile === undefined) return {};
  if (certFile === undefined || keyFile === undefined)
    throw new StartupError('--tls-cert and --tls-key go together; give both or neither');
  const [cert, certificate] = readCertificate('--tls-cert', certFile);
  const [key, privateKey] = read('--tls-key', keyFile, 'a private key in PEM, without a passphrase', createPrivateKey);
  if (certificate.checkPrivateKey(privateKey)) return { cert, key };
  throw new StartupError(`--tls-key ${keyFile} is not the key of ${certFile}; give the pair that was made together`);
}

export function loadSecrets(settings: Partial<ConnectionSettings> & { readonly proxy?: string }): Secrets {
  const { token, tokenFile, tlsCert, tlsKey, tlsCa, proxy } = settings;
  return {
    proxy,
    token: tokenFile === undefined ? token : readToken(tokenFile),
    ca: tlsCa === undefined ? undefined : readCertificate('--tls-ca', tlsCa)[0],
    ...readPair(tlsCert, tlsKey),
  };
}

/** Reading the public CAs takes some 30 ms, too long to repeat for each connection. */
const clientContexts = new Map<string, SecureContext>();
const MOST_CLIENT_CONTEXTS = 16;

/** Options for any TLS client. The server is always verified, against the public CAs and `ca`. */
export function tlsClientOptions({ cert, key, ca }: TlsFiles): { secureContext?: SecureContext } {
  if (cert === undefined && ca === undefined) return {};
  const name = [cert, key, ca].join('\0');
  const secureContext =
    clientContexts.get(name) ?? createSecureContext({ cert, key, ca: ca && [...rootCertificates, ca] });
  if (clientContexts.size >= MOST_CLIENT_CONTEXTS) clientContexts.clear();
  clientContexts.set(name, secureContext);
  return { secureContext };
}

/** Options for any TLS server. With `ca` it asks for a client certificate, and lets a client without one use a token. */
export function tlsServerOptions({ cert, key, ca }: TlsFiles): TlsFiles & Record<`re${string}`, boolean> {
  return { cert, key, ca, requestCert: ca !== undefined, rejectUnauthorized: false };
}

const certificates = new WeakMap<Socket, PeerCertificate | undefined>();

/** The verified certificate of a connection that a server with `tlsServerOptions` accepted. */
export function peerCertificateOf(socket: Socket): PeerCertificate | undefined {
  if (!(socket instanceof TLSSocket) || !socket.authorized) return undefined;
  if (!certificates.has(socket)) {
    const { subject, fingerprint256: fingerprint } = (socket.getPeerCertificate() ?? {}) as {
      subject?: { CN?: unknown };
      fingerprint256?: string;
    };
    const name = subject?.CN;
    certificates.set(socket, typeof name === 'string' && fingerprint ? { name, fingerprint } : undefined);
  }
  return certificates.get(socket);
}
