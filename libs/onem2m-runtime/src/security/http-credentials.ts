/** Tokens and signatures in HTTP's Authorization header. */
import type { ReceivedHeaders } from '#core';
import type { SignedParts } from './signature.js';

export function bearerOf(authorization: string | undefined): string | undefined {
  return authorization && /^Bearer +(\S+)$/i.exec(authorization)?.[1];
}

export function signatureOf(authorization: string | undefined): string | undefined {
  return authorization && /^Signed (\S+)$/.exec(authorization)?.[1];
}

/** All that makes up the primitive. For an AE, whose URL says nothing about the request, `path` is empty. */
export function signedPartsOf(message: {
  method: string;
  path: string;
  headers: ReceivedHeaders;
  body?: string | Uint8Array;
}): SignedParts {
  const headers = Object.entries(message.headers)
    .map(([name, value]) => `${name.toLowerCase()}:${String(value).trim()}`)
    .filter((line) => /^(x-m2m-|content-type:)/.test(line));
  return [message.method, message.path, headers.sort().join('\n'), message.body ?? ''];
}

/** Headers as a `Wire` holds them: in one list, and without secrets. */
export function headersForWire(headers: readonly string[] | ReceivedHeaders): string[] {
  const list = Array.isArray(headers)
    ? (headers as string[])
    : Object.entries(headers).flatMap(([name, value]) => [name, String(value)]);
  const isSecret = (name = ''): boolean => /^((proxy-)?authorization|(set-)?cookie)$/i.test(name);
  return list.map((each, index) => (index % 2 === 1 && isSecret(list[index - 1]) ? '[redacted]' : each));
}
