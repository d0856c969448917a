/** A group's `fopt`: one request to every member, and their answers in one response (TS-0004 7.4.14). */
import { type Group, OneM2MError, type ResponsePrimitive, Status } from '#core';
import { authorize } from '../access/authorize.js';
import type { Cse } from '../cse.js';
import { uniqueId } from '../ids.js';
import type { Call } from '../pipeline/context.js';
import { verbOf } from '../pipeline/parameters.js';
import type { VirtualChild } from './behaviour.js';

/** The group requests under way, which is how a loop of groups shows. */
const underWay = new WeakMap<Cse, Set<string>>();

async function askMember({ cse, request, arrival }: Call, to: string, gid: string): Promise<ResponsePrimitive> {
  const { location: _location, ...response } = await cse.handle(
    { ...request, to, gid },
    { ...arrival, binding: 'internal' },
  );
  return { ...response, to: request.fr, fr: to.startsWith('/') ? to : `${cse.cseId}/${to}` };
}

async function fanOut(call: Call, group: Group, rest: readonly string[]): Promise<ResponsePrimitive> {
  const gid = call.request.gid ?? uniqueId('gid-');
  const key = `${group.ri} ${gid}`;
  const active = underWay.get(call.cse) ?? new Set();
  underWay.set(call.cse, active);
  if (active.has(key)) {
    throw new OneM2MError(Status.groupRequestIdentifierExists, `${group.rn} has this group request from another path`);
  }
  active.add(key);
  const responses = await Promise.all(group.mid.map((member) => askMember(call, [member, ...rest].join('/'), gid)));
  active.delete(key);
  return { rsc: Status.ok, pc: { 'm2m:agr': { 'm2m:rsp': responses } } };
}

export const fanOutPoint: VirtualChild<Group> = {
  async serve(context, group, rest) {
    const { attributes } = group;
    await authorize(context, group, verbOf(context.request), attributes.macp);
    if (attributes.mid.length === 0) throw new OneM2MError(Status.noMembers, `${attributes.rn} has no members in mid`);
    return () => fanOut(context, attributes, rest);
  },
};
