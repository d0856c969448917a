/** Resources of any kind, as a home's answers and notifications bring them. Nothing in them is trusted. */
import { type Client, OneM2MError, Status } from 'onem2m-kit/ae';
import {
  type Content,
  ContentStatus,
  cseIdOf,
  type FilterCriteria,
  isRecord,
  Operation,
  parseTimestamp,
  type ResponsePrimitive,
  ResultContent,
} from '#core';

export interface Found {
  readonly root: string;
  readonly resource: Content & { readonly ri: string; readonly pi: string; readonly rn: string; readonly ty: number };
}

/** The codes from 4000 on that are about the way there rather than the target. */
const OF_THE_WAY: readonly number[] = [Status.requestTimeout, Status.securityAssociationRequired];
const REQUESTS_AT_ONCE = 8;

function isRefusal(error: unknown): error is OneM2MError {
  const status = error instanceof OneM2MError ? error.status : 0;
  return status >= 4000 && status < 5000 && !OF_THE_WAY.includes(status);
}

/** Turns a refusal, such as "not there" or "not yours", into a fallback. Any other failure is the whole home's. */
export function orIfRefused<T>(fallback: T): (error: unknown) => T {
  return (error) => {
    if (isRefusal(error)) return fallback;
    throw error;
  };
}

/** Whether an answer was too large for the way, or had what its format cannot carry. */
export function isUnsendable(error: unknown): error is OneM2MError {
  return error instanceof OneM2MError && error.status === Status.notAcceptable;
}

/** Whether the home has answered, if only to say that this resource is withheld or cannot be sent. */
export const isAboutTarget = (error: unknown): error is OneM2MError => isRefusal(error) || isUnsendable(error);

/** Each resource in a body, parents first and without their children. */
export function resourcesIn(content: unknown): Found[] {
  if (!isRecord(content)) return [];
  return Object.entries(content).flatMap(([root, members]) =>
    (root.includes(':') ? [members].flat().filter(isRecord) : []).flatMap((member) => {
      const own = Object.fromEntries(Object.entries(member).filter(([name]) => !name.includes(':')));
      const isWhole = typeof own.ty === 'number' && [own.ri, own.pi, own.rn].every((each) => typeof each === 'string');
      return [...(isWhole ? [{ root, resource: own } as Found] : []), ...resourcesIn(member)];
    }),
  );
}

/** One page of a resource and its descendants. `next` is the offset of the next page, if there is one. */
export async function readTree(
  client: Client,
  to: string,
  fc: FilterCriteria,
): Promise<{ found: Found[]; next?: number }> {
  const rcn = ResultContent.attributesAndChildren;
  const { pc, cnst, cnot } = await client.request({ op: Operation.retrieve, to, rcn, fc });
  return { found: resourcesIn(pc), next: cnst === ContentStatus.partial ? (cnot ?? Infinity) : undefined };
}

/** A structured address without its CSE-ID and the CSEBase's name, so that every spelling of it is the same. */
export function pathOf(address: string): string {
  return address
    .slice(cseIdOf(address).length)
    .replace(/^\/?[^/]*\/?/, '')
    .replace(/\/$/, '');
}

export const parentOf = (address: string): string => address.slice(0, Math.max(address.lastIndexOf('/'), 0));

export function textsIn(list: unknown): string[] {
  return Array.isArray(list) ? list.filter((each) => typeof each === 'string') : [];
}

export const hasLabel = ({ resource }: Found, label: string): boolean => textsIn(resource.lbl).includes(label);

export function timeOf(timestamp: unknown): number | undefined {
  return typeof timestamp === 'string' ? parseTimestamp(timestamp) : undefined;
}

/** Orders two states of a resource, or two instances of a container: by state tag where the CSE counts, else by time. */
export function byAge({ resource: a }: Found, { resource: b }: Found): number {
  return Number(a.st) - Number(b.st) || (timeOf(a.lt) ?? 0) - (timeOf(b.lt) ?? 0);
}

/** Like `Promise.all` over a map, with only a few under way at once. It starts no more after one has failed. */
export async function mapInTurns<T, R>(items: readonly T[], task: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  const waiting = [...items.entries()].reverse();
  const work = async (): Promise<void> => {
    for (let next = waiting.pop(); next; next = waiting.pop()) results[next[0]] = await task(next[1]);
  };
  await Promise.all(Array.from({ length: REQUESTS_AT_ONCE }, work)).finally(() => waiting.splice(0));
  return results;
}

/** The answers of a group's members, or the one answer of a single resource. */
export function answersIn(response: ResponsePrimitive): ResponsePrimitive[] {
  const aggregate = response.pc?.['m2m:agr'];
  if (!isRecord(aggregate)) return [response];
  return [aggregate['m2m:rsp']].flat().filter(isRecord) as unknown as ResponsePrimitive[];
}

/** The addresses of a group's members, ready for a request. None if the group is gone. */
export async function membersOf(client: Client, group: string): Promise<string[]> {
  const host = cseIdOf(group);
  const found = await client.retrieve('m2m:grp', group).catch(orIfRefused(undefined));
  return textsIn(found?.mid).map((member) => (host && !member.startsWith('/') ? `${host}/${member}` : member));
}
