/** Bounds the bytes of the request bodies that are being read. Past a sender's share, its next one waits in the socket. */
import type { IncomingMessage } from 'node:http';
import { badRequest } from '#core';
import { FairShare, readBody } from '#runtime';
import type { Cse } from '../cse.js';
import { perCse } from '../tree/per-cse.js';
import { placesFor } from '../tree/places.js';
import { networkOf } from './strangers.js';

/** The socket's own buffers hold this much anyway. */
const SMALL = 64 * 1024;
const PLACES = 4096;

const poolOf = perCse(() => new FairShare(PLACES));

export function readInTurn(cse: Cse, message: IncomingMessage, identity?: string): Promise<Buffer> {
  const { maxBody } = cse.settings;
  const { headers, socket } = message;
  const size = 'transfer-encoding' in headers ? maxBody : Number(headers['content-length'] ?? 0);
  if (size <= SMALL || size > maxBody) return readBody(message, maxBody);
  return poolOf(cse)
    .take(identity ?? networkOf(socket.remoteAddress ?? ''), placesFor(size, PLACES))
    .then(async (share) => {
      try {
        if (message.destroyed) throw badRequest('the connection closed before the body was read');
        return await readBody(message, maxBody);
      } finally {
        share.release();
      }
    });
}
