/** Finds out what a group's member is, here or on another CSE (TS-0004 7.4.13.2.1). */
import {
  type Content,
  isRecord,
  isSuccess,
  Operation,
  parseAddress,
  ResourceType,
  type ResponsePrimitive,
  Status,
} from '#core';
import type { Cse } from '../cse.js';
import { ownArrival } from '../tree/context.js';
import { uniqueId } from '../tree/ids.js';
import { concurrencyLimit } from './concurrency-limit.js';

export interface Kind {
  /** The values of `mt` that it fits. None for a member that does not exist. */
  readonly types: readonly unknown[];
  readonly specialization?: unknown;
}

/** Of a member on another CSE, there may be no telling. */
export type Finding = Kind | 'unreachable' | 'refused';

export const NOTHING: Kind = { types: [] };

/** Their own values of `mt` (TS-0004 6.3.4.2.11). */
export const VIRTUAL_TYPES = new Map([
  ['ol', 20001],
  ['la', 20002],
]);

export const INSTANCE_TYPES = new Map<unknown, number>([
  [ResourceType.container, ResourceType.contentInstance],
  [ResourceType.timeSeries, ResourceType.timeSeriesInstance],
  [ResourceType.flexContainer, ResourceType.flexContainerInstance],
]);

/** The kind of a resource, or of its virtual child. A `fopt` counts as its group's members. */
export function kindOf(attributes: object, virtual?: string): Kind {
  const { ty, mt, spty, cnd, mgd } = attributes as Content;
  if (virtual === undefined) return { types: [ty], specialization: cnd ?? mgd };
  if (virtual === 'fopt') return ty === ResourceType.group ? { types: [mt], specialization: spty } : NOTHING;
  const instance = INSTANCE_TYPES.get(ty);
  return instance && VIRTUAL_TYPES.has(virtual) ? { types: [instance, VIRTUAL_TYPES.get(virtual)] } : NOTHING;
}

/** Asks as whoever wrote the member into the group, and if that is refused as this CSE. */
async function retrieve(cse: Cse, to: string, author: string, until: number): Promise<ResponsePrimitive> {
  const ask = (fr: string): Promise<ResponsePrimitive> => {
    const rqet = String(Math.ceil(until - cse.clock.now()));
    return cse.handle({ op: Operation.retrieve, to, fr, rqi: uniqueId('member-'), rvi: '3', rqet }, ownArrival());
  };
  const response = await ask(author);
  return isRefusal(response) && author !== cse.cseId ? ask(cse.cseId) : response;
}

function isRefusal({ rsc }: ResponsePrimitive): boolean {
  return rsc === Status.originatorHasNoPrivilege || rsc === Status.originatorNotAuthenticated;
}

async function inspect(cse: Cse, member: string, author: string, until: number): Promise<Finding> {
  const { segments } = parseAddress(member);
  const address = member.replace(/\/$/, '');
  const last = segments.length > 1 ? (segments.at(-1) ?? '') : '';
  const virtual = last === 'fopt' || VIRTUAL_TYPES.has(last) ? last : undefined;
  const response = await retrieve(cse, virtual ? address.slice(0, -virtual.length - 1) : address, author, until);
  const [attributes] = Object.values(response.pc ?? {});
  if (isSuccess(response.rsc) && isRecord(attributes)) return kindOf(attributes, virtual);
  if (isRefusal(response)) return 'refused';
  if (response.rsc !== Status.notFound) return 'unreachable';
  // A CSE that has not registered yet gives 4004 too, and then nothing is known of its resources.
  const host = address.slice(0, address.length - segments.join('/').length).replace(/\/$/, '');
  const base = await retrieve(cse, `${host}/-`, cse.cseId, until);
  return isSuccess(base.rsc) || isRefusal(base) ? NOTHING : 'unreachable';
}

export async function inspectRemote(
  cse: Cse,
  members: readonly string[],
  author: string,
  timeoutMs: number,
): Promise<Map<string, Finding>> {
  const until = cse.clock.now() + timeoutMs;
  const inTurn = concurrencyLimit();
  const findings = members.map((member) =>
    inTurn(async () => [member, await inspect(cse, member, author, until)] as const),
  );
  return new Map(await Promise.all(findings));
}
