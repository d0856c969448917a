/** How services hear of what happens in the tree, without the tree knowing them. `features.ts` registers them. */
import type { Content } from '#core';
import type { StoredResource } from '#store';
import type { Context, WriteContext } from './context.js';

export interface ResourceEvent {
  /** A value of `EventType`. */
  readonly type: number;
  /** The resource whose subscriptions are asked. */
  readonly on: StoredResource;
  /** What the event is about: that resource, or its child. */
  readonly resource: StoredResource;
  /** The resource before an update. */
  readonly before?: StoredResource;
  /** The attributes of the update request. */
  readonly changes?: Content;
}

/** Listeners run in their order of registration, inside the request's work in the store. */
export interface TreeListener {
  /** A resource is about to be created, has been updated, or is being deleted. */
  onEvent?(context: WriteContext, event: ResourceEvent): Promise<void>;
  /** The resource and everything below it have left the store. */
  onRemoved?(context: WriteContext, resource: StoredResource): Promise<void>;
  /** The oldest instances of a resource have left the store unread, so `onRemoved` does not hear of them. */
  onTrimmed?(context: WriteContext, parentId: string): Promise<void>;
  /** A request has found its target, and is not yet authorized. Undefined spares it a turn of waiting. */
  onOperation?(context: Context, target: StoredResource): Promise<void> | undefined;
  /** A request named a child that `parent` does not have. */
  onMissingChild?(context: Context, parent: StoredResource): Promise<void>;
}

export async function tellEvent(context: WriteContext, event: ResourceEvent): Promise<void> {
  for (const listener of context.cse.listeners) if (listener.onEvent) await listener.onEvent(context, event);
}

export async function tellRemoved(context: WriteContext, resource: StoredResource): Promise<void> {
  for (const listener of context.cse.listeners) if (listener.onRemoved) await listener.onRemoved(context, resource);
}

export async function tellTrimmed(context: WriteContext, parentId: string): Promise<void> {
  for (const listener of context.cse.listeners) await listener.onTrimmed?.(context, parentId);
}

export async function tellMissingChild(context: Context, parent: StoredResource): Promise<void> {
  for (const listener of context.cse.listeners) await listener.onMissingChild?.(context, parent);
}

/** Undefined when no listener has anything to do. */
export function tellOperation(context: Context, target: StoredResource): Promise<void> | undefined {
  let telling: Promise<void> | undefined;
  for (const listener of context.cse.listeners) {
    telling = telling?.then(() => listener.onOperation?.(context, target)) ?? listener.onOperation?.(context, target);
  }
  return telling;
}
