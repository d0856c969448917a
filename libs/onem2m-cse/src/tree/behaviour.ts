import type { Content, Operation, ResponsePrimitive } from '#core';
import type { Attributes, StoredResource } from '#store';
import type { Context, WriteContext } from './context.js';

/** A resource that is about to be stored, and that a hook may still change. */
export interface Draft<A extends Attributes = Attributes> {
  root: string;
  path: string;
  owner: string;
  state?: Readonly<Record<string, unknown>>;
  attributes: { -readonly [K in keyof A]: A[K] };
}

/** An answer, or what to do for one after leaving the store, where waiting on the network is allowed. */
export type Outcome = ResponsePrimitive | (() => Promise<ResponsePrimitive>);

/** A virtual child either stands for a real resource, or serves requests itself. */
export type VirtualChild<A extends Attributes = Attributes> = {
  /** Where this is false, the name is free for a real child. */
  readonly existsIn?: (parent: StoredResource) => boolean;
} & (
  | {
      readonly operations: readonly Operation[];
      standsFor(context: Context, parent: StoredResource<A>): Promise<StoredResource>;
    }
  | {
      /** The type of the resources behind it, where a group may have it as a member. */
      memberType?(parent: StoredResource<A>): number;
      /** Whether the originator may name it as a notification target. */
      isTargetOf?(context: Context, parent: StoredResource<A>, rest: readonly string[]): boolean;
      serve(context: Context, parent: StoredResource<A>, rest: readonly string[]): Promise<Outcome>;
    }
);

/** Work to do once the transaction has committed. */
export type FollowUp = () => Promise<void>;

type Hook = void | Promise<void>;

/** What a resource type does, beyond what its declaration says. Hooks run inside the request's transaction. */
export interface Behaviour<A extends Attributes = Attributes> {
  /** Creating this type registers an entity: no policy is asked, and the entity keeps every right on it. */
  register?(context: WriteContext, given: Content): Promise<{ id: string; owner: string }>;
  beforeCreate?(context: WriteContext, draft: Draft<A>, parent: StoredResource): Hook;
  afterCreate?(context: WriteContext, resource: StoredResource<A>, parent: StoredResource): Hook;
  /** The draft has the changes applied. */
  beforeUpdate?(context: WriteContext, draft: Draft<A>, changes: Content, before: StoredResource<A>): Hook;
  afterUpdate?(context: WriteContext, resource: StoredResource<A>, before: StoredResource<A>): Hook;
  /** How an update looks to subscribers, where that is not how it is stored. */
  asNotified?(
    context: WriteContext,
    resource: StoredResource<A>,
    before: StoredResource<A>,
  ): { resource: StoredResource; before: StoredResource };
  /** Where retrieving this resource changes it: the change, which the retrieve then makes in a transaction. */
  changeOnRetrieve?(resource: StoredResource<A>): ((context: WriteContext) => Promise<void>) | undefined;
  /** A request asks to delete it. Expiry does not ask. */
  beforeDelete?(context: WriteContext, resource: StoredResource<A>): Hook;
  /** The resource is about to go, because `root`, which is itself or an ancestor, is being deleted. */
  onRemoval?(context: WriteContext, resource: StoredResource<A>, root: StoredResource): Hook;
  /** The resource is gone and its parent stays. */
  afterDelete?(context: WriteContext, resource: StoredResource<A>, parent: StoredResource): Hook;
  onNotify?(context: Context, resource: StoredResource<A>): Outcome | Promise<Outcome>;
  /** Why its instances can be neither read nor deleted just now, if so. */
  withholds?(resource: StoredResource<A>): string | undefined;
  /** When `onWake` should next run. `onWake` must store the resource so that this moves on. */
  wakeAt?(resource: Draft<A>): number | undefined;
  onWake?(context: WriteContext, resource: StoredResource<A>): Hook | Promise<FollowUp | undefined>;
  readonly virtualChildren?: Readonly<Record<string, VirtualChild<A>>>;
}
