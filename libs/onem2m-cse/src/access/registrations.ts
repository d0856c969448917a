import { type Ae, ANNOUNCED, cseIdOf, type RemoteCse, ResourceType } from '#core';
import type { StoredResource } from '#store';
import type { Context } from '../tree/context.js';
import { routeDownTo } from '../tree/cse-routes.js';

type Lookup = Pick<Context, 'cse' | 'store'>;

/** The AE-ID stem of an originator that could be registered at this CSE. */
export function localStemOf({ cse }: Pick<Lookup, 'cse'>, originator: string): string | undefined {
  if (originator.startsWith(`${cse.cseId}/`)) return originator.slice(cse.cseId.length + 1);
  return /^\/S[^/]*$/.test(originator) ? originator.slice(1) : undefined;
}

export async function registeredAe(lookup: Lookup, originator: string): Promise<StoredResource<Ae> | undefined> {
  const stem = localStemOf(lookup, originator);
  const resource = stem === undefined ? undefined : await lookup.store.get(stem);
  return resource?.attributes.ty === ResourceType.ae ? (resource as StoredResource<Ae>) : undefined;
}

/** The CSE below that has reserved this AE-ID here, for an AE of its own. */
export async function reserverOf({ store }: Lookup, originator: string): Promise<string | undefined> {
  const resource = /^\/S[^/]*$/.test(originator) ? await store.get(originator.slice(1)) : undefined;
  return resource?.attributes.ty === ResourceType.ae + ANNOUNCED ? resource.owner : undefined;
}

/** An AE that is registered here, or whose ID is reserved here. */
export async function isKnownAe(lookup: Lookup, originator: string): Promise<boolean> {
  return ((await registeredAe(lookup, originator)) ?? (await reserverOf(lookup, originator))) !== undefined;
}

/** A remoteCSE's resource ID follows from its CSE-ID, so that routing is one indexed look-up. */
export function remoteCseIdFor(cseId: string): string {
  return cseId.replace(/^\/+/, '').replaceAll('/', '_');
}

export async function remoteCseOf({ store }: Lookup, cseId: string): Promise<StoredResource<RemoteCse> | undefined> {
  const resource = (await store.get(remoteCseIdFor(cseId))) as StoredResource<RemoteCse> | undefined;
  return resource?.attributes.ty === ResourceType.remoteCse && resource.attributes.csi === cseId ? resource : undefined;
}

export async function remoteCses({ cse, store }: Lookup): Promise<readonly StoredResource<RemoteCse>[]> {
  return (await store.children(cse.baseId, { type: ResourceType.remoteCse })) as StoredResource<RemoteCse>[];
}

/**
 * The neighbour that is the given CSE, or has it among its descendants. A CSE writes its own `dcse`, so that does not
 * count for an ID with a token here.
 */
export async function neighbourTowards(lookup: Lookup, cseId: string): Promise<StoredResource<RemoteCse> | undefined> {
  const direct = await remoteCseOf(lookup, cseId);
  if (direct ?? lookup.cse.security.credentials?.hashesOf(cseId).length) return direct;
  return routeDownTo(lookup.store, cseId);
}

/** Whether the originator is the registrar, or one that reaches this CSE only through it. */
export async function isFromAbove(context: Context): Promise<boolean> {
  const { cse, originator } = context;
  if (cse.registrarId === undefined || originator === cse.cseId) return false;
  if (localStemOf(context, originator) !== undefined)
    return !originator.startsWith(`${cse.cseId}/`) && !(await registeredAe(context, originator));
  return ((await neighbourTowards(context, cseIdOf(originator)))?.owner ?? cse.registrarId) === cse.registrarId;
}

/** An AE registered here, a CSE that this one knows, or an AE for which such a CSE vouches. */
export async function isRegistered(lookup: Lookup, originator: string): Promise<boolean> {
  if (localStemOf(lookup, originator) !== undefined) return isKnownAe(lookup, originator);
  return (await neighbourTowards(lookup, cseIdOf(originator))) !== undefined;
}
