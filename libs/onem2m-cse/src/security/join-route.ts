/** `POST /join`: exchanges an invitation's code for a token. */
import type Koa from 'koa';
import { decodeText, isRecord, messageOf } from '#core';
import {
  hashCode,
  type Invitation,
  isOpen,
  type JoinRequest,
  newToken,
  readBody,
  Recent,
  redeem,
  type Welcome,
} from '#runtime';
import { localStemOf } from '../access/registrations.js';
import type { Cse } from '../cse.js';
import type { Feature } from '../features.js';
import type { Credentials } from './credentials.js';
import { networkOf } from './strangers.js';

const LONGEST_BODY = 2048;
const MOST_GUESSES = 10;
const GUESS_WINDOW_MS = 60_000;
const REMEMBERED_BYTES = 8 * 1024 * 1024;
const NO_SUCH_CODE = 'this code is unknown, used or expired; check it, or ask for a new one ("onem2m invite")';

class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

async function requestIn({ req }: Koa.Context): Promise<JoinRequest> {
  const usage = `the body must be JSON of at most ${LONGEST_BODY} bytes, such as {"code": "..."}`;
  const body = await readBody(req, LONGEST_BODY)
    .then((bytes): unknown => JSON.parse(decodeText(bytes)))
    .catch(() => undefined);
  if (!isRecord(body) || typeof body.code !== 'string') throw new Refusal(400, usage);
  const { code, token, kind, id } = body;
  if (token !== undefined && !(typeof token === 'string' && /^onem2m_[\w-]{43}$/.test(token)))
    throw new Refusal(400, '"token" must be onem2m_ and 32 random bytes in Base64url; or leave it out');
  if ((kind !== undefined && kind !== 'AE' && kind !== 'CSE') || (id !== undefined && typeof id !== 'string'))
    throw new Refusal(400, '"kind" must be "AE" or "CSE", and "id" a text; or leave them out');
  return { code: code.slice(code.lastIndexOf('#') + 1), token, kind, id };
}

function checkFit(invitation: Invitation, { kind, id }: JoinRequest): void {
  const isForCse = invitation.id.startsWith('/');
  if (kind !== undefined && isForCse !== (kind === 'CSE')) {
    const program = isForCse ? '"onem2m home" or "onem2m mn-cse"' : 'an application';
    throw new Refusal(409, `this code is for ${invitation.id}; give it to ${program}`);
  }
  if (id !== undefined && id !== invitation.id)
    throw new Refusal(409, `this code is for ${invitation.id}; leave out ${isForCse ? '--cse-id' : '--name'}`);
}

/** Who has joined with this token already, and lost the answer. */
function holderOf(cse: Cse, credentials: Credentials, token: string | undefined): string | undefined {
  if (token === undefined) return undefined;
  try {
    const id = credentials.identify({ token });
    return localStemOf({ cse }, id) ?? id;
  } catch {
    return undefined;
  }
}

export const serveJoining: Feature = (cse, { router }) => {
  const { credentials } = cse.security;
  const path = cse.settings.credentials;
  if (!credentials || !path) return undefined;
  const { cseId, cseName, spId, log } = cse;
  const guesses = new Recent<{ count: number }>(GUESS_WINDOW_MS, REMEMBERED_BYTES);

  // Nothing is awaited between looking at the count and raising it, so parallel guesses all count.
  const admit = async (request: JoinRequest, address: string | undefined): Promise<Welcome> => {
    const network = networkOf(address ?? '');
    const wrong = guesses.get(network) ?? { count: 0 };
    if (wrong.count >= MOST_GUESSES) throw new Refusal(429, 'too many wrong codes from this address; wait a minute');
    const token = request.token ?? newToken();
    const invitation = credentials.invitationOf(hashCode(request.code) ?? '');
    if (!invitation || !isOpen(invitation, cse.clock.now())) {
      const id = holderOf(cse, credentials, request.token);
      if (id) return { id, token, cseId, cseName, spId };
      if (wrong.count++ === 0) guesses.set(network, wrong);
      if (wrong.count === MOST_GUESSES) log.warn({ address }, 'too many wrong codes; this address must wait');
      throw new Refusal(403, NO_SUCH_CODE);
    }
    checkFit(invitation, request);
    if (!(await redeem(path, invitation, token))) throw new Refusal(403, NO_SUCH_CODE);
    log.info({ address }, `${invitation.id} has joined`);
    return { id: invitation.id, token, cseId, cseName, spId };
  };

  router.post('/join', async (context) => {
    context.set('Cache-Control', 'no-store');
    try {
      context.body = await admit(await requestIn(context), context.req.socket.remoteAddress);
    } catch (error) {
      if (!(error instanceof Refusal)) log.error(`nobody can join: ${messageOf(error)}`);
      const refusal =
        error instanceof Refusal ? error : new Refusal(503, 'the CSE cannot update its credentials file; see its log');
      context.status = refusal.status;
      if (refusal.status === 429) context.set('Retry-After', String(GUESS_WINDOW_MS / 1000));
      context.body = { error: refusal.message };
    }
  });
  return undefined;
};
