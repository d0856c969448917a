/** `--dialect`: where programs written for another CSE rely on its own ways. They apply to the guide's era only. */
import {
  type Content,
  isHostedBy,
  isRecord,
  isSuccess,
  parseAddress,
  type RequestPrimitive,
  ResourceType,
  type ResponsePrimitive,
  ResultContent,
} from '#core';
import type { Arrival } from '#runtime';
import type { Cse } from '../cse.js';
import { isOfEra } from '../tree/era.js';
import { asksForDescendants, verbOf } from '../tree/request.js';
import { structuredAddress } from '../tree/resolve.js';

type Eventually<T> = T | Promise<T>;

/** The request as the standard would put it, and how to put a successful answer as its sender expects it. */
export interface Translation {
  readonly request: RequestPrimitive;
  readonly answer?: (response: ResponsePrimitive) => Eventually<ResponsePrimitive>;
}

/** Every resource in a body, parents first. A member whose name has a prefix holds resources. */
function* resourcesIn(holder: Content): Generator<[root: string, attributes: Content]> {
  for (const [root, value] of Object.entries(holder)) {
    if (!root.includes(':')) continue;
    for (const attributes of [value].flat().filter(isRecord)) {
      yield [root, attributes];
      yield* resourcesIn(attributes);
    }
  }
}

/** Mobius lists what it finds by type and without nesting, in `m2m:rsp`. */
function asFlatLists(pc: Content): Content {
  const [, ...found] = resourcesIn(pc);
  const lists: Record<string, Content[]> = {};
  for (const [root, attributes] of found) {
    (lists[root] ??= []).push(Object.fromEntries(Object.entries(attributes).filter(([name]) => !name.includes(':'))));
  }
  return { 'm2m:rsp': lists };
}

function fromMobius(cse: Cse, received: RequestPrimitive): Translation {
  const verb = verbOf(received);
  if ((verb !== 'retrieve' && verb !== 'discover') || !isHostedBy(parseAddress(received.to), cse)) {
    return { request: received };
  }
  const request = { ...received };
  const { ofst } = received.fc ?? {};
  const listsResources = verb === 'retrieve' && asksForDescendants(received) && received.rcn !== ResultContent.children;
  if (listsResources) request.rcn = ResultContent.children;
  // Its offset counts from 0.
  if (typeof ofst === 'number' && ofst >= 0) request.fc = { ...received.fc, ofst: ofst + 1 };
  return {
    request,
    answer({ pc, cnot, ...response }) {
      const addresses = pc?.['m2m:uril'] as string[] | undefined;
      if (addresses) pc = { 'm2m:uril': addresses.map((address) => address.slice(cse.cseId.length + 1)) };
      else if (listsResources && pc) pc = asFlatLists(pc);
      return { ...response, pc, cnot: cnot && cnot - 1 };
    },
  };
}

const OM2M_LINKS: Readonly<Record<string, readonly string[]>> = { 'm2m:cnt': ['ol', 'la'], 'm2m:grp': ['fopt'] };

/** OM2M shows the addresses of a resource's virtual children among its attributes. */
async function withLinks(cse: Cse, response: ResponsePrimitive): Promise<ResponsePrimitive> {
  const pc = structuredClone(response.pc);
  await cse.store.read(async (store) => {
    for (const [root, attributes] of resourcesIn(pc ?? {})) {
      const names = OM2M_LINKS[root];
      const resource = names && typeof attributes.ri === 'string' && (await store.get(attributes.ri));
      if (!resource) continue;
      for (const name of names) attributes[name] = `${cse.cseId}/${structuredAddress(cse, resource)}/${name}`;
    }
  });
  return { ...response, pc };
}

async function fromOm2m(cse: Cse, received: RequestPrimitive): Promise<Translation> {
  // OM2M's resource IDs start with the CSE-ID, so its programs put no more than /~ or /~/ before one.
  const [, id = '', rest = ''] = /^[/~]([^/]+)(.*)$/s.exec(received.to) ?? [];
  const type = id && (await cse.store.read((store) => store.get(id)))?.attributes.ty;
  const isResourceId = type && type !== ResourceType.remoteCse && type !== ResourceType.cseBase;
  const request = isResourceId ? { ...received, to: `${cse.cseId}/${id}${rest}` } : received;
  if (!isHostedBy(parseAddress(request.to), cse) || request.pc?.['m2m:atrl']) return { request };
  return { request, answer: (response) => withLinks(cse, response) };
}

const DIALECTS = { mobius: fromMobius, om2m: fromOm2m };

/** Undefined for a request that needs none. One that re-enters, as for a group's member, has been translated. */
export function translate(cse: Cse, request: RequestPrimitive, arrival: Arrival): Eventually<Translation> | undefined {
  const { dialect } = cse.settings;
  if (dialect === 'none' || !isOfEra(request) || arrival.binding === 'internal') return undefined;
  return DIALECTS[dialect](cse, request);
}

/** A failure or an acknowledgement reads the same in every dialect. */
export function answerIn({ answer }: Translation, response: ResponsePrimitive): Eventually<ResponsePrimitive> {
  return answer && isSuccess(response.rsc) && response.rsc >= 2000 ? answer(response) : response;
}
