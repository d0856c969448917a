/** Asks an authorization server about a request that no policy allows (TS-0001 11.5.2, TS-0003 7.3.2.2). */
import {
  badRequest,
  type DynamicAuthorizationConsultation,
  type DynamicPolicy,
  formatTimestamp,
  isSuccess,
  isUrl,
  LAST_INSTANT,
  messageOf,
  notImplemented,
  OneM2MError,
  Operation,
  parseTimestamp,
  Permission,
  quote,
  ResourceType,
  type SecurityInfo,
  securityInfo,
  Status,
  validateValue,
} from '#core';
import { descendantsOf, type StoredResource } from '#store';
import { authorize } from '../access/authorize.js';
import {
  type Consultation,
  consultationLinksOf,
  enabledConsultations,
  grantNameOf,
  noteGrant,
} from '../access/granted.js';
import { takeName } from '../access/named-links.js';
import type { Policy } from '../access/policies.js';
import type { AppealListener } from '../access/refusal.js';
import { isEnforceable, isRemoteLink } from '../access/remote-policies.js';
import { asAuthor, type Author, authorOf, isRevoked } from '../actions/author.js';
import { isGranted } from '../notifications/subscriber.js';
import { sendNotification, splitTarget } from '../notifications/targets.js';
import type { Behaviour, Draft } from '../tree/behaviour.js';
import { addResource, expiryOf, removeResource } from '../tree/changes.js';
import { type Call, type Context, newCall, ownArrival, reading, type WriteContext, writing } from '../tree/context.js';
import { uniqueId } from '../tree/ids.js';
import { addressOf, lookUp, pathBelow } from '../tree/resolve.js';

const MOST_SERVERS = 4;
const ASKED = 'consulted';

/** Whoever wrote `dap`, and with whose rights the servers are called. */
const authorIn = ({ state }: Consultation): Author => state?.author as Author;

function noteServers(context: WriteContext, draft: Draft<DynamicAuthorizationConsultation>): void {
  const { dap } = draft.attributes;
  if (dap.length > MOST_SERVERS) throw badRequest(`dap may name ${MOST_SERVERS} servers, not ${dap.length}`);
  for (const server of dap) {
    const isServed = isUrl(server) ? /^https?:/i.test(server) : !isRemoteLink(context.cse, splitTarget(server).address);
    if (!isServed) throw notImplemented(`a server in dap that is no HTTP URL and no AE of this CSE (${quote(server)})`);
  }
  draft.state = { ...draft.state, author: authorOf(context) };
}

export const consultation: Behaviour<DynamicAuthorizationConsultation> = {
  beforeCreate: noteServers,
  afterCreate: takeName,

  async beforeUpdate(context, draft, changes, before) {
    if ('dap' in changes) noteServers(context, draft);
    if (!('dap' in changes) && draft.attributes.dae) return;
    const grants = descendantsOf(context.store, { below: before, types: [ResourceType.accessControlPolicy] });
    for await (const grant of grants) await removeResource(context, grant);
  },
};

async function mayCall(context: Context, author: Author, server: string): Promise<boolean> {
  if (isRevoked(context.cse, author)) return false;
  if (isUrl(server)) return true;
  const ae = await lookUp(context, splitTarget(server).address);
  if (ae?.attributes.ty !== ResourceType.ae) return false;
  return (await isGranted(authorize(asAuthor(context, author, Operation.notify), ae, 'notify'))) === true;
}

/** What the first server that answers has granted. */
async function askServers(
  call: Call,
  asked: Consultation,
  governor: StoredResource,
): Promise<DynamicPolicy | undefined> {
  const { cse, originator, request } = call;
  const { dap, dal } = asked.attributes;
  const author = authorIn(asked);
  const [trt, trid, rts] = [governor.attributes.ty, addressOf(cse, governor), formatTimestamp(cse.clock.now())];
  const pc = {
    'm2m:seci': { sit: 1, dreq: { or: originator, trt, op: request.op, rts, trid, ...(dal && { ppl: dal }) } },
  };
  for (const target of dap) {
    if (!(await reading(call, (context) => mayCall(context, author, target)))) continue;
    const { response } = await sendNotification(cse, {
      target,
      format: author.arrival.format,
      rvi: '3',
      rqi: uniqueId('consult-'),
      pc,
    });
    if (response.rsc >= 5000 || response.rsc === Status.requestTimeout) continue;
    const answer = response.pc?.['m2m:seci'];
    if (!isSuccess(response.rsc) || answer === undefined) return undefined;
    validateValue(securityInfo, answer, `the answer of a server in ${asked.attributes.rn}`);
    return (answer as SecurityInfo).dres?.dai;
  }
  return undefined;
}

/** In the name of the consultation's author, whose quota may refuse it. */
function storeGrant({ cse }: Call, asked: Consultation, grant: Policy): Promise<void> {
  const request = { op: Operation.create, to: asked.attributes.ri, fr: authorIn(asked).originator, rvi: '3' };
  return writing(newCall(cse, request, ownArrival()), async (context) => {
    const parent = (await context.store.get(asked.attributes.ri)) as Consultation | undefined;
    // A change meanwhile has called off what the earlier servers grant.
    if (!parent?.attributes.dae || parent.attributes.lt !== asked.attributes.lt) return;
    const earlier = await context.store.at(grant.path);
    if (earlier) await removeResource(context, earlier);
    if (expiryOf(grant) > context.now) await addResource(context, grant, parent);
  });
}

async function consult(call: Call, asked: Consultation, governor: StoredResource): Promise<boolean> {
  const { gp, pl = 0 } = (await askServers(call, asked, governor)) ?? {};
  if (!gp || !isEnforceable(gp)) return false;
  const now = call.cse.clock.now();
  const wanted = typeof pl === 'number' ? now + Math.max(pl, 0) : (parseTimestamp(pl) ?? now);
  const until = Math.min(wanted, expiryOf(asked), LAST_INSTANT);
  const [rn, time] = [grantNameOf(call, governor), formatTimestamp(now)];
  const pvs = { acr: [{ acor: [asked.owner], acop: Permission.retrieve + Permission.delete + Permission.discover }] };
  const own = {
    rn,
    ty: ResourceType.accessControlPolicy,
    ri: uniqueId('acp-'),
    pi: asked.attributes.ri,
    ct: time,
    lt: time,
  };
  const attributes = { ...own, et: formatTimestamp(until), pv: gp, pvs };
  const grant = { root: 'm2m:acp', path: pathBelow(asked, rn), owner: asked.owner, attributes };
  noteGrant(call, grant);
  if (until > now) await storeGrant(call, asked, grant).catch((error: unknown) => setAside(call, error));
  return true;
}

/** A faulty answer or a full quota is the owner's matter, and is not told to whoever asks. */
function setAside({ cse }: Call, error: unknown): false {
  if (!(error instanceof OneM2MError)) throw error;
  cse.log.debug(`dynamic authorization: ${messageOf(error)}`);
  return false;
}

export const consultationListener: AppealListener = {
  onDenied(call, { authority: { governor, privileges } }) {
    // A server's own CSE must not consult about a consultation, or two CSEs could ask each other for ever.
    const isSpent = call.memory.has(ASKED) || call.request.pc?.['m2m:seci'] !== undefined;
    if (isSpent || privileges !== 'pv' || !consultationLinksOf(governor)) return undefined;
    call.memory.set(ASKED, true);
    return async () => {
      for (const asked of await reading(call, (context) => enabledConsultations(context, governor))) {
        if (await consult(call, asked, governor).catch((error: unknown) => setAside(call, error))) return true;
      }
      return false;
    };
  },
};
