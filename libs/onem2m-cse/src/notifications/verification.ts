/** Whether a target wants a subscription's notifications (TS-0004 7.4.8.2.1, 7.5.1.2.3). */
import {
  badRequest,
  canonicalOriginator,
  cseIdOf,
  isHostedBy,
  isRecord,
  isSuccess,
  isUrl,
  levelsOf,
  OneM2MError,
  Operation,
  parseAddress,
  quote,
  reasonOf,
  Status,
} from '#core';
import type { StoredResource } from '#store';
import { authorize } from '../access/authorize.js';
import { checksIdentities, isFromTenant } from '../access/proof.js';
import { registeredAe } from '../access/registrations.js';
import { type Context, outside, ownArrival } from '../tree/context.js';
import { isOfEra } from '../tree/era.js';
import { isRelease4OrLater } from '../tree/request.js';
import { whileHeld } from '../tree/held-requests.js';
import { lookUpTarget } from '../tree/resolve.js';
import { notificationId } from './outbox.js';
import { actingAs, isGranted, type Notifier, referenceTo, stateOf } from './subscriber.js';
import { type Manner, sendNotification, splitTarget } from './targets.js';

function failure(target: string, cause: string): OneM2MError {
  const message = `${quote(target)} cannot be a notification target: ${cause}`;
  return new OneM2MError(Status.subscriptionVerificationInitiationFailed, message);
}

/** A path at the originator's own CSE, which only that CSE can resolve. */
function isRemotePathOfOriginator(context: Context, address: string): boolean {
  const { cse, originator } = context;
  const { cseId, segments } = parseAddress(address);
  if (cseId !== cseIdOf(originator) || segments.length !== 2) return false;
  const request = { op: Operation.retrieve, to: address, fr: originator, rqi: notificationId(), rvi: '3' };
  const { pc } = outside(context, `owner of ${address}`, () => cse.handle(request, ownArrival()));
  const ae = pc?.['m2m:ae'];
  return isRecord(ae) && `${cseId}/${String(ae.aei)}` === originator;
}

/** The standard leaves it to the host whether the subscriber's right is checked (TS-0004 7.4.8.2.1). ACME asks the AE. */
function decidesForItself({ cse, request }: Context, { attributes }: StoredResource): boolean {
  const isOpen = cse.settings.openTargets && !checksIdentities(cse) && isRelease4OrLater(request);
  return isOpen && 'aei' in attributes && attributes.acpi === undefined;
}

/** Throws unless the originator may aim notifications at the target. True if the target is the originator itself. */
async function checkTarget(context: Context, target: string, willAsk: boolean): Promise<boolean> {
  const { cse, originator, request } = context;
  const { address } = splitTarget(target);
  if (isUrl(address)) {
    if (!URL.canParse(address)) throw badRequest(`the notification target ${quote(target)} is not a URL`);
    const scheme = new URL(address).protocol.slice(0, -1);
    if (!cse.speaks(scheme)) throw failure(target, `no binding here speaks ${quote(scheme)}`);
    // A device of that era cannot answer while it waits for its own request.
    return isOfEra(request) && ((await registeredAe(context, originator))?.attributes.poa?.includes(address) ?? false);
  }
  const parsed = parseAddress(address);
  if (canonicalOriginator(address, cse) === originator) return true;
  if (!isHostedBy(parsed, cse)) return isRemotePathOfOriginator(context, address);
  const found = await lookUpTarget(context, address);
  const { child, rest = [] } = found?.virtual ?? {};
  if (found && child && 'serve' in child && child.isTargetOf?.(context, found.resource, rest)) return true;
  const resource = child ? undefined : found?.resource;
  const behaviour = resource && cse.behaviours.get(resource.attributes.ty);
  if (!resource || !behaviour?.onNotify) throw failure(target, `${cse.cseId} has no AE or CSE there`);
  if (behaviour.register && resource.owner === originator) return true;
  // Tutorials of that era run every AE under the admin's name.
  if (context.privileged && isOfEra(request) && 'aei' in resource.attributes) return true;
  if (willAsk && decidesForItself(context, resource)) return false;
  // The CSE delivers with its own rights, so the subscriber's are checked here.
  if (await isGranted(authorize(context, resource, 'notify'))) return false;
  throw failure(target, `its policy must give ${originator} the right to notify (16 in acop)`);
}

/** On whose behalf targets are asked: its address, and how its originator speaks. */
interface Source extends Manner {
  readonly sur: string;
}

/** Asks all at once, and outside the transaction. */
function askToAccept(context: Context, { sur, format, rvi }: Source, targets: readonly string[]): void {
  const { cse, request, originator } = context;
  const ask = async (target: string): Promise<void> => {
    // Another CSE would read a CSE-relative creator as one of its own AEs.
    const cr = target.startsWith('/') ? originator : request.fr;
    const pc = { 'm2m:sgn': { vrq: true, sur, cr } };
    const outgoing = { target, format, rvi, rqi: notificationId(), pc };
    const { response } = await whileHeld(context, () => sendNotification(cse, outgoing), 0);
    if (isSuccess(response.rsc)) return;
    // The CSE asked in its own name, and may have been told more of that entity than the originator would be.
    const reason = isFromTenant(context) && !isUrl(target) ? `it gave ${response.rsc}` : reasonOf(response);
    throw failure(target, `it must accept a verification request (vrq), but: ${reason}`);
  };
  if (targets.length > 0) outside(context, `verification of ${targets.join(' ')}`, () => Promise.all(targets.map(ask)));
}

async function othersAmong(context: Context, targets: readonly string[], willAsk = false): Promise<string[]> {
  const others: string[] = [];
  for (const target of new Set(targets)) if (!(await checkTarget(context, target, willAsk))) others.push(target);
  return others;
}

export function sourceOf({ cse }: Context, subscription: Notifier): Source {
  const { format, rvi } = stateOf(subscription);
  return { sur: referenceTo(cse, subscription), format, rvi };
}

/** The standard verifies no URL (TS-0001 10.2.10.2). The default does, so that a wrong one shows at once. */
function goesUnverified({ cse, request, originator }: Context, target: string): boolean {
  if (!isUrl(target) || isRelease4OrLater(request)) return false;
  const url = new URL(target);
  if (!url.protocol.startsWith('mqtt')) {
    // A verification would have met the guard.
    const refusal = cse.settings.unverifiedUrls && cse.security.targets.refusalOf(url.hostname);
    if (refusal) throw failure(target, refusal.message);
    return cse.settings.unverifiedUrls;
  }
  // The CSE publishes under its own name there, so where originators are proved, another's topic needs its consent.
  if (cse.security.credentials && canonicalOriginator(levelsOf(url).join('/'), cse) !== originator) return false;
  // Devices of that era begin to listen only once they have subscribed.
  return cse.settings.unverifiedUrls || isOfEra(request);
}

/** For `nu`: asks each target that is not the originator. True if there is one. */
export async function verifyTargets(context: Context, source: Source, targets: readonly string[]): Promise<boolean> {
  const others = await othersAmong(context, targets, true);
  askToAccept(
    context,
    source,
    others.filter((target) => !goesUnverified(context, target)),
  );
  return others.length > 0;
}

/** For `su` and response targets: asks only those on another CSE, which alone knows who may notify them. */
export async function checkTargets(context: Context, source: Source, targets: readonly string[]): Promise<void> {
  const isRemote = (target: string): boolean =>
    !isUrl(target) && !isHostedBy(parseAddress(splitTarget(target).address), context.cse);
  askToAccept(context, source, (await othersAmong(context, targets)).filter(isRemote));
}

/** For a notify request that is a verification: both the sender and the creator need the right to notify. */
export async function checkVerification(context: Context, target: StoredResource): Promise<void> {
  const { request, arrival } = context;
  const body = request.pc?.['m2m:sgn'];
  if (!isRecord(body) || body.vrq !== true || arrival.own) return;
  const demand = async (who: Context, status: number): Promise<void> => {
    if (await isGranted(authorize(who, target, 'notify'))) return;
    const cure = `its policy needs ${who.originator} in acor and 16 in acop`;
    throw new OneM2MError(status, `${who.request.fr} may not notify ${target.attributes.rn}; ${cure}`);
  };
  await demand(context, Status.subscriptionHostHasNoPrivilege);
  if (typeof body.cr !== 'string') return;
  await demand(actingAs(context, body.cr, Operation.notify, arrival), Status.subscriptionCreatorHasNoPrivilege);
}
