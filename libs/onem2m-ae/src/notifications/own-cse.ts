/** Lets an application obey only what its own CSE sent, and only what the host of a subscription says about it. */
import type { IncomingMessage } from 'node:http';
import { cseIdOf, errorResponse, isRecord, OneM2MError, quote, type RequestPrimitive, Status } from '#core';
import {
  type Logger,
  notAuthenticated,
  peerCertificateOf,
  type RequestHandler,
  type Secrets,
  SignatureCheck,
  signatureOf,
  signedPartsOf,
} from '#runtime';

/** The own CSE's ID. Throws 5103 before the first registration, which makes the sender try again. */
type OwnCseId = () => string;

/** Returns the identity that an HTTP request proves, or throws 4107. */
export type Prove = (message: IncomingMessage, body: Buffer) => string;

/** Whether the application can tell its CSE from anyone else. */
export function hasCredentials({ token, cert, ca }: Secrets): boolean {
  return token !== undefined || (cert !== undefined && ca !== undefined);
}

/** With a token, the CSE's signature is the proof; without one, its client certificate. */
export function proofOfOwnCse(secrets: Secrets, ownCseId: OwnCseId): Prove | undefined {
  if (!hasCredentials(secrets)) return undefined;
  const check = secrets.token === undefined ? undefined : new SignatureCheck(secrets.token);
  return ({ method = 'POST', headers, socket }, body) => {
    const signature = signatureOf(headers.authorization);
    if (check && signature) check.verify(signature, signedPartsOf({ method, path: '', headers, body }));
    else if (check || peerCertificateOf(socket)?.name !== ownCseId())
      throw notAuthenticated('this AE takes requests only from its own CSE, at its AE-ID; put that in nu, not a URL');
    return ownCseId();
  };
}

function subscriptionsIn({ pc = {} }: RequestPrimitive): string[] {
  const batch = pc['m2m:agn'];
  const notifications = [(isRecord(batch) ? batch : pc)['m2m:sgn']].flat().filter(isRecord);
  return notifications.flatMap(({ sur, vrq }) => (typeof sur === 'string' && vrq !== true ? [sur] : []));
}

/** Where nothing is proved anyway, the spellings of other CSEs pass: with a provider, or without the slash. */
function loosely(cseId: string): string {
  return cseId.replace(/^(\/\/[^/]+)?\//, '');
}

/**
 * A CSE passes on a notification from anyone who may notify the AE, under that one's name. So the originator
 * must be the CSE that hosts the subscription.
 */
export function fromHostOnly(receive: RequestHandler, ownCseId: OwnCseId, log: Logger): RequestHandler {
  return async (request, arrival) => {
    try {
      const { fr = '' } = request;
      for (const sur of subscriptionsIn(request)) {
        const host = cseIdOf(sur) || ownCseId();
        if (fr === host || (arrival.identity === undefined && loosely(fr) === loosely(host))) continue;
        log.warn({ fr, sur }, 'refused a notification that is not from the CSE of its subscription');
        throw new OneM2MError(
          Status.originatorHasNoPrivilege,
          `only ${host} notifies for ${quote(sur)}, not ${quote(fr)}`,
        );
      }
    } catch (error) {
      return errorResponse(error, request.rqi);
    }
    return receive(request, arrival);
  };
}
