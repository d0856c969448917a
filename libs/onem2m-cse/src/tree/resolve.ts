import { type Address, isHostedBy, isName, OneM2MError, parseAddress, quote, Status } from '#core';
import type { StoredResource } from '#store';
import type { Cse } from '../cse.js';
import type { VirtualChild } from './behaviour.js';
import type { Context } from './context.js';
import { virtualNameFor } from './era.js';
import { tellMissingChild } from './listeners.js';
import { perCse } from './per-cse.js';

export interface Target {
  readonly resource: StoredResource;
  /** Set when the address goes on to a virtual child of the resource. */
  readonly virtual?: { readonly name: string; readonly child: VirtualChild; readonly rest: readonly string[] };
}

/** Longer than any real address; it bounds the look-ups that one request can cause. */
const MOST_SEGMENTS = 256;

const virtualNames = perCse(
  ({ behaviours }) => new Set([...behaviours.values()].flatMap((each) => Object.keys(each.virtualChildren ?? {}))),
);

export function pathBelow(parent: StoredResource, name: string): string {
  return parent.path === '' ? name : `${parent.path}/${name}`;
}

export function structuredAddress(cse: Cse, resource: StoredResource): string {
  return resource.path === '' ? cse.cseName : `${cse.cseName}/${resource.path}`;
}

/** The unstructured, SP-relative address. */
export function addressOf(cse: Cse, resource: StoredResource): string {
  return `${cse.cseId}/${resource.attributes.ri}`;
}

export function virtualChildOf(cse: Cse, resource: StoredResource, name: string): VirtualChild | undefined {
  const children = cse.behaviours.get(resource.attributes.ty)?.virtualChildren;
  const child = children && Object.hasOwn(children, name) ? children[name] : undefined;
  return child?.existsIn?.(resource) === false ? undefined : child;
}

/** Follows an address as far as it goes. `missing` is the first segment that named nothing. */
async function walk(context: Context, segments: readonly string[]): Promise<Partial<Target> & { missing?: string }> {
  const { cse, store } = context;
  const first = segments[0] ?? '-';
  const structured = first === '-' || first === cse.cseName;
  if (segments.length > MOST_SEGMENTS) return { missing: first };

  // No real child has a virtual one's name, so `la` needs no look-up that is bound to fail.
  const name = segments.at(-1) ?? '';
  if (structured && segments.length > 2 && virtualNames(cse).has(name)) {
    const parent = await store.at(segments.slice(1, -1).join('/'));
    const child = parent && virtualChildOf(cse, parent, name);
    if (child) return { resource: parent, virtual: { name, child, rest: [] } };
  }

  // Most other addresses name a resource, so look from the end.
  let depth = structured ? Math.max(segments.length, 1) : 1;
  let resource = structured ? undefined : await store.get(first);
  for (; structured && depth >= 1; depth--) {
    resource = await store.at(segments.slice(1, depth).join('/'));
    if (resource) break;
  }
  if (!resource) return { missing: first };
  for (; depth < segments.length; depth++) {
    const segment = segments[depth] ?? '';
    const next: StoredResource | undefined = structured ? undefined : await store.at(pathBelow(resource, segment));
    if (next) {
      resource = next;
      continue;
    }
    const name = virtualNameFor(context.request, segment);
    const child = virtualChildOf(cse, resource, name);
    return child
      ? { resource, virtual: { name, child, rest: segments.slice(depth + 1) } }
      : { resource, missing: segment };
  }
  return { resource };
}

/** The last resource that a hosted address reaches, and what follows it. Tells no listener. */
export function followAddress(context: Context, address: Address): ReturnType<typeof walk> {
  return walk(context, address.segments);
}

/** The target of an address that this CSE hosts. */
export async function resolve(context: Context, address: Address): Promise<Target> {
  const { resource, virtual, missing } = await walk(context, address.segments);
  if (resource && missing === undefined) return { resource, virtual };
  if (resource) await tellMissingChild(context, resource);
  const { cse } = context;
  const shortName = virtualNameFor({}, missing ?? '');
  const meant = resource && virtualChildOf(cse, resource, shortName) ? `; use ${shortName}` : '';
  const hint = resource ? meant : `; an address starts with a resource ID or with ${cse.cseName}`;
  const message = `${cse.cseId} has no ${quote(missing)} in ${quote(address.segments.join('/'))}${hint}`;
  throw new OneM2MError(Status.notFound, message);
}

/** What an address inside an attribute refers to here, if anything. */
export async function lookUpTarget(context: Context, reference: string): Promise<Target | undefined> {
  let address: Address;
  try {
    address = parseAddress(reference);
  } catch {
    return undefined;
  }
  if (!isHostedBy(address, context.cse)) return undefined;
  const { resource, virtual, missing } = await walk(context, address.segments);
  return resource && missing === undefined ? { resource, virtual } : undefined;
}

export function lookUp(context: Context, reference: string): Promise<StoredResource | undefined> {
  // Most links are plain IDs, and each request follows those to its policies.
  if (isName(reference) && reference !== context.cse.cseName) return context.store.get(reference);
  return lookUpTarget(context, reference).then((target) => (target?.virtual ? undefined : target?.resource));
}
