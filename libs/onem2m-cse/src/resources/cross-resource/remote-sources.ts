/** The subscriptions on other CSEs that report to a crossResourceSubscription. Its author's requests change them. */
import {
  badRequest,
  type Content,
  cseIdOf,
  formatTimestamp,
  isSuccess,
  Operation,
  quote,
  reasonOf,
  type RequestPrimitive,
  ResourceType,
  type ResponsePrimitive,
  type Subscription,
} from '#core';
import { requestAs } from '../../actions/author.js';
import type { Cse } from '../../cse.js';
import { timeoutFor } from '../../outbound/timeouts.js';
import { removeResource, seal } from '../../tree/changes.js';
import { type Call, writing } from '../../tree/context.js';
import { uniqueId } from '../../tree/ids.js';
import { addressOf } from '../../tree/resolve.js';
import { addressOfSource, cannotWatch, type Source, stateOf, type Stored, withState } from './state.js';

/** An entry of `rrat` with the subscription to make there, or one of `srat`. */
export interface Wanted {
  readonly address: string;
  readonly subscription?: Content;
}

function ask(
  cse: Cse,
  crs: Stored,
  request: Pick<RequestPrimitive, 'op' | 'to' | 'ty' | 'pc'>,
): Promise<ResponsePrimitive> {
  const { author, rvi } = stateOf(crs);
  return requestAs(cse, author, { ...request, rqi: uniqueId('crs-'), rvi });
}

function subscriptionIn(address: string, response: ResponsePrimitive): Subscription {
  if (!isSuccess(response.rsc)) throw cannotWatch(address, reasonOf(response));
  const found = response.pc?.['m2m:sub'] as Partial<Subscription> | undefined;
  if (typeof found?.ri === 'string' && typeof found.rn === 'string') return found as Subscription;
  throw badRequest(`${quote(address)} gave no subscription; srat names subscriptions, and rrat other resources`);
}

async function retarget(cse: Cse, crs: Stored, to: string, added: readonly string[]): Promise<Subscription> {
  const own = addressOf(cse, crs);
  const { nu, acrs } = subscriptionIn(to, await ask(cse, crs, { op: Operation.retrieve, to }));
  const changed = (targets: readonly string[] = []): string[] => [
    ...[targets].flat().filter((each) => each !== own),
    ...added,
  ];
  const pc = { 'm2m:sub': { nu: changed(nu), acrs: changed(acrs).length > 0 ? changed(acrs) : null } };
  return subscriptionIn(to, await ask(cse, crs, { op: Operation.update, to, pc }));
}

async function link(cse: Cse, crs: Stored, { address: to, subscription }: Wanted): Promise<Source> {
  const creation = { op: Operation.create, to, ty: ResourceType.subscription, pc: { 'm2m:sub': subscription } };
  const { ri, rn } = subscription
    ? subscriptionIn(to, await ask(cse, crs, creation))
    : await retarget(cse, crs, to, [addressOf(cse, crs)]);
  return { host: cseIdOf(to), ri, rn, isMade: subscription !== undefined };
}

/**
 * The other CSEs verify their new target before they answer, so a provisional resource takes its ID meanwhile. Unless
 * the real one replaces it, it expires and takes back what was linked, also after a crash.
 */
export async function linkElsewhere(
  call: Call,
  crs: Stored,
  path: string,
  wanted: readonly Wanted[],
): Promise<Source[]> {
  const { cse } = call;
  const { ri } = crs.attributes;
  const et = formatTimestamp(cse.clock.now() + 3 * Math.max(timeoutFor(call), cse.settings.requestTimeout));
  const provisional = (sources: Source[]): Stored =>
    withState(
      { ...crs, path, attributes: { ...crs.attributes, rn: ri, et } },
      { sources, isProvisional: true, closesAt: undefined },
    );
  await writing(call, async (context) => {
    if (await context.store.get(crs.attributes.pi)) await context.store.insert(seal(context, provisional([])));
  });
  const results = await Promise.allSettled(wanted.map((each) => link(cse, crs, each)));
  const sources = results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
  const failure = results.find((result) => result.status === 'rejected');
  await writing(call, async (context) => {
    if (!(await context.store.get(ri))) return;
    if (failure) await removeResource(context, provisional(sources));
    else await context.store.replace(seal(context, provisional(sources)));
  });
  if (failure) throw failure.reason;
  return sources;
}

/** Failures are ignored (TS-0004 7.4.58.2.4). */
export async function releaseElsewhere(cse: Cse, crs: Stored, sources: readonly Source[]): Promise<void> {
  const release = (source: Source, to = addressOfSource(source)): Promise<unknown> =>
    source.isMade ? ask(cse, crs, { op: Operation.delete, to }) : retarget(cse, crs, to, []);
  await Promise.allSettled(sources.map((source) => release(source)));
}

export async function renewElsewhere(cse: Cse, crs: Stored, sources: readonly Source[]): Promise<void> {
  const pc = { 'm2m:sub': { et: crs.attributes.et } };
  await Promise.all(sources.map((source) => ask(cse, crs, { op: Operation.update, to: addressOfSource(source), pc })));
}
