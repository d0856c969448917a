/** A group's `fopt`: one request to every member, and their answers in one response (TS-0004 7.4.14). */
import {
  type Group,
  isHostedBy,
  isRecord,
  OneM2MError,
  Operation,
  parseAddress,
  reasonOf,
  type RequestPrimitive,
  type ResponsePrimitive,
  Status,
} from '#core';
import { authorize } from '../access/authorize.js';
import { concurrencyLimit } from '../groups/concurrency-limit.js';
import { claimTargets, keyOf } from '../groups/repeated-requests.js';
import { responseBudget } from '../groups/response-budget.js';
import { timeoutFor, shortened } from '../outbound/timeouts.js';
import type { VirtualChild } from '../tree/behaviour.js';
import { type Call, type Context, reading } from '../tree/context.js';
import { uniqueId } from '../tree/ids.js';
import { verbOf } from '../tree/request.js';
import { lookUpTarget } from '../tree/resolve.js';
import { weightOf } from '../tree/weight.js';
import { bodyForMembers } from './aggregation/address.js';

const SILENCES: readonly number[] = [Status.requestTimeout, Status.targetNotReachable, Status.groupMembersNotResponded];

const isSubgroup = (address: string): boolean => /\/fopt(\/|$)/.test(address);
const isRemote = ({ cse }: Call, address: string): boolean => !isHostedBy(parseAddress(address), cse);

/** Undefined for a subgroup on this CSE, which claims itself. */
async function identify(context: Context, address: string): Promise<string | undefined> {
  const target = await lookUpTarget(context, address);
  if (!target) return address;
  return target.virtual?.name === 'fopt' ? undefined : keyOf(target);
}

/** The addresses that this group request has not reached by another path. */
async function notYetServed(call: Call, gid: string, own: string, addresses: readonly string[]): Promise<string[]> {
  const keys = await reading(call, (context) => Promise.all(addresses.map((address) => identify(context, address))));
  const fresh = await claimTargets(
    call,
    gid,
    own,
    keys.filter((key) => key !== undefined),
  );
  return addresses.filter((_address, i) => keys[i] === undefined || fresh.delete(keys[i]));
}

/** A subgroup's members answer as if they were this group's. Whatever had the request already is left out. */
async function askMember({ cse, arrival }: Call, request: RequestPrimitive): Promise<ResponsePrimitive[]> {
  const { to, fr } = request;
  const { location: _location, ...response } = await cse.handle(request, {
    ...arrival,
    binding: 'internal',
    via: undefined,
  });
  if (response.rsc === Status.groupRequestIdentifierExists) return [];
  const aggregate = isSubgroup(to) ? response.pc?.['m2m:agr'] : undefined;
  if (!isRecord(aggregate)) return [{ ...response, to: fr, fr: to.startsWith('/') ? to : `${cse.cseId}/${to}` }];
  const nested = [aggregate['m2m:rsp']].flat().filter(isRecord) as unknown as ResponsePrimitive[];
  return nested
    .filter(({ rsc }) => rsc !== Status.groupRequestIdentifierExists)
    .map((each) => ({ ...each, rqi: request.rqi, to: fr }));
}

async function fanOut(call: Call, group: Group, rest: readonly string[]): Promise<ResponsePrimitive> {
  const { clock } = call.cse;
  // The time to start and the manner of answering have been seen to, for the whole group.
  const { oet: _oet, rt: _rt, rp: _rp, ...request } = call.request;
  const until = clock.now() + shortened(timeoutFor({ ...call, request }));
  let addresses = group.mid.map((member) => [member.replace(/\/$/, ''), ...rest].join('/'));
  // Without subgroups there is one path to each member, and nothing needs remembering.
  if (addresses.some(isSubgroup)) request.gid ??= uniqueId('gid-');
  if (request.gid !== undefined) {
    addresses = await notYetServed(call, request.gid, [group.ri, 'fopt', ...rest].join('/'), addresses);
  }

  // Apart, so that silent members elsewhere hold up none here.
  const weight = weightOf(request.pc);
  const [here, elsewhere] = [concurrencyLimit(weight), concurrencyLimit(weight)];
  const admit = responseBudget();
  const ask = async (to: string, rqet?: string): Promise<ResponsePrimitive[]> =>
    (await askMember(call, { ...request, to, ...(rqet && { rqet }) })).map(admit);
  const askInTime = (to: string): Promise<ResponsePrimitive[]> => ask(to, String(Math.ceil(until - clock.now())));
  const answers = addresses.map((to) => {
    if (isRemote(call, to)) return elsewhere(() => askInTime(to));
    return isSubgroup(to) || request.op === Operation.notify ? askInTime(to) : here(() => ask(to));
  });
  const responses = (await Promise.all(answers)).flat();

  const [first] = responses;
  if (!first) {
    const message = `every member of ${group.rn} has had this group request; does the group hold nothing but itself?`;
    throw new OneM2MError(Status.groupRequestIdentifierExists, message);
  }
  if (responses.every(({ rsc }) => SILENCES.includes(rsc))) {
    const message = `no member of ${group.rn} answered; for ${first.fr}: ${reasonOf(first)}`;
    throw new OneM2MError(Status.groupMembersNotResponded, message);
  }
  return { rsc: Status.ok, pc: { 'm2m:agr': { 'm2m:rsp': responses } } };
}

export const fanOutPoint: VirtualChild<Group> = {
  async serve(context, group, rest) {
    const { attributes } = group;
    await authorize(context, group, verbOf(context.request), attributes.macp);
    if (attributes.mid.length === 0) throw new OneM2MError(Status.noMembers, `${attributes.rn} has no members in mid`);
    const pc = await bodyForMembers(context, group);
    const call = pc === context.request.pc ? context : { ...context, request: { ...context.request, pc } };
    return () => fanOut(call, attributes, rest);
  },
};
