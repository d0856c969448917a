import { type Ae, type PollingChannel, type RemoteCse, ResourceType } from '#core';
import type { StoredResource } from '#store';
import type { Cse } from '../cse.js';

/** A registered AE or a neighbouring CSE. */
export type Entity = StoredResource<Ae> | StoredResource<RemoteCse>;

export function canBeDialled({ attributes }: Entity): boolean {
  return attributes.rr && (attributes.poa?.length ?? 0) > 0;
}

export async function channelOf(cse: Cse, entity: Entity): Promise<StoredResource<PollingChannel> | undefined> {
  const query = { type: ResourceType.pollingChannel, limit: 1 };
  const [channel] = await cse.store.read((reader) => reader.children(entity.attributes.ri, query));
  return channel as StoredResource<PollingChannel> | undefined;
}

/** For an entity that can be neither dialled nor reached through a channel. */
export function whyNoWay({ attributes }: Entity): string {
  return attributes.rr
    ? 'it has no poa (pointOfAccess) and no pollingChannel'
    : 'its rr (requestReachability) is false and it has no pollingChannel; set rr true with a poa, or create one';
}
