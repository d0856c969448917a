import type { IncomingMessage } from 'node:http';
import { bearerOf, peerCertificateOf, signatureOf, signedPartsOf } from '#runtime';
import type { Cse } from '../cse.js';
import type { Presented } from './credentials.js';
import { readInTurn } from './uploads.js';

export function presentedWith({ headers, socket }: IncomingMessage): Presented {
  return {
    token: bearerOf(headers.authorization),
    certificate: peerCertificateOf(socket),
    address: socket.remoteAddress,
  };
}

/** A request's body and who sent it. Only a signature needs the body, so other strangers are refused before it is read. */
export async function admit(
  cse: Cse,
  message: IncomingMessage,
  hasBody: boolean,
): Promise<{ identity?: string; body?: Buffer }> {
  const { credentials, registrarSignature } = cse.security;
  const { headers, method = 'GET', url: path = '/' } = message;
  const signature = registrarSignature && signatureOf(headers.authorization);
  const identity = signature ? cse.registrarId : credentials?.identify(presentedWith(message));
  const body = hasBody ? await readInTurn(cse, message, signature ? undefined : identity) : undefined;
  try {
    if (signature) registrarSignature.verify(signature, signedPartsOf({ method, path, headers, body }));
  } catch (error) {
    cse.security.countStranger(message.socket.remoteAddress);
    throw error;
  }
  return { identity, body };
}
