/**
 * How a CSE proves itself to a holder of one of its tokens. It signs the request with the token's hash, so
 * nothing that it sends is of use with another party, for another request, or a second time.
 */
import { createHash, createHmac, randomUUID, timingSafeEqual } from 'node:crypto';
import { OneM2MError, Status } from '#core';

/** What a binding takes to be the request. Both ends must give the same parts. */
export type SignedParts = readonly (string | Uint8Array)[];

const LARGEST_SKEW_MS = 5 * 60_000;

/** A token is 256 random bits, so a fast hash without salt is enough. */
export function hashToken(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

function mac(hash: string, parts: SignedParts): string {
  const hmac = createHmac('sha256', hash);
  for (const part of parts) hmac.update(`${Buffer.byteLength(part)}:`).update(part);
  return hmac.digest('base64url');
}

/** One code for each of the receiver's tokens, since the sender cannot know which is in use. */
export function sign(hashes: readonly string[], parts: SignedParts, now = Date.now()): string {
  const stamp = [String(now), randomUUID()];
  return [...stamp, ...hashes.map((hash) => mac(hash, [...stamp, ...parts]))].join('.');
}

export function notAuthenticated(message: string): OneM2MError {
  return new OneM2MError(Status.securityAssociationRequired, message);
}

export class SignatureCheck {
  readonly #hash: string;
  /** Nonces, oldest first, each with the time from which its signature is too old anyway. */
  readonly #seen = new Map<string, number>();
  #sweptAt = 0;

  constructor(token: string) {
    this.#hash = hashToken(token);
  }

  /** Throws 4107 unless the CSE that issued the token signed these parts, lately, and they come for the first time. */
  verify(signature: string, parts: SignedParts, now = Date.now()): void {
    const [time = '', nonce = '', ...codes] = signature.split('.');
    const expected = Buffer.from(mac(this.#hash, [time, nonce, ...parts]));
    const given = codes.map((code) => Buffer.from(code));
    if (!given.some((code) => code.length === expected.length && timingSafeEqual(code, expected)))
      throw notAuthenticated("the signature does not fit this request and the receiver's token");
    if (!(Math.abs(now - Number(time)) <= LARGEST_SKEW_MS))
      throw notAuthenticated('the signature is more than 5 minutes off; set the clocks of sender and receiver');
    if (this.#seen.has(nonce)) throw notAuthenticated('this signed request has come before; sign each one anew');
    this.#seen.set(nonce, Number(time) + LARGEST_SKEW_MS);
    if (now - this.#sweptAt < 10_000) return;
    this.#sweptAt = now;
    for (const [each, end] of this.#seen) if (end < now) this.#seen.delete(each);
  }
}
