/** What the announced types do, and what announcement adds to their originals (TS-0001 9.6.26, 10.2.13). */
import {
  ANNOUNCED,
  badRequest,
  type Content,
  cseIdOf,
  isAnnouncedType,
  isSuccess,
  OneM2MError,
  originalRoot,
  parseAddress,
  quote,
  reasonOf,
  ResourceType,
  standardModel,
  Status,
  SyncType,
} from '#core';
import type { StoredResource } from '#store';
import { AE_COPY, BASE_COPY, copyIdOf, POLICY_COPY } from '../access/announced.js';
import { authorize } from '../access/authorize.js';
import { type Announceable, asksToAnnounce, checkChangedOriginal, checkNewOriginal } from '../announcement/original.js';
import { grantStem } from '../announcement/provider-ids.js';
import { askOriginal, linkOf } from '../announcement/to-original.js';
import type { Behaviour, Draft, Outcome } from '../tree/behaviour.js';
import { removeResource } from '../tree/changes.js';
import { type Context, outside, type WriteContext } from '../tree/context.js';
import { latestAndOldest } from './instances.js';

const INSTANCES_OF: Readonly<Record<number, number>> = {
  [ResourceType.container]: ResourceType.contentInstance,
  [ResourceType.timeSeries]: ResourceType.timeSeriesInstance,
};

async function admitCopy(context: WriteContext, draft: Draft, parent: StoredResource): Promise<void> {
  const { originator, store } = context;
  const { attributes } = draft;
  const lnk = linkOf(draft);
  const source = cseIdOf(lnk);
  if (source === '' || parseAddress(lnk).segments.length === 0) {
    throw badRequest(
      `lnk (link) must be the original's address with its CSE-ID, such as /mn-cse/cnt-1; not ${quote(lnk)}`,
    );
  }
  const isTop = parent.path === '';
  const asksForStem = isTop && attributes.ty === AE_COPY;
  if (source !== (asksForStem ? cseIdOf(originator) : originator) || !(isTop || parent.owner === source)) {
    const rule = 'only the CSE that has the original creates a copy, and only below its own copies';
    throw new OneM2MError(Status.originatorHasNoPrivilege, `${rule}; put at on the original`);
  }
  draft.owner = source;
  if (asksForStem) return grantStem(context, draft);
  if (attributes.ty !== BASE_COPY && attributes.ty !== POLICY_COPY) return;
  attributes.ri = copyIdOf(isTop ? source : lnk);
  const earlier = await store.get(attributes.ri);
  if (earlier && (isTop || earlier.owner !== source)) {
    throw new OneM2MError(Status.conflict, `${lnk} is announced here already, as ${attributes.ri}`);
  }
  if (earlier) await removeResource(context, earlier);
}

/** Others change a copy only by changing its original, and only where `ast` says so. */
function passUpdateOn(context: WriteContext, changes: Content, copy: StoredResource): void {
  if ((copy.attributes as Announceable).ast !== SyncType.bothWays) {
    const message = `this is a copy, and its ast is not 2 (both ways); update the original, ${linkOf(copy)}`;
    throw new OneM2MError(Status.operationNotAllowed, message);
  }
  const pc = { [originalRoot(copy.root)]: changes };
  const response = outside(context, 'update of the original', () => askOriginal(context, copy, { pc, fc: undefined }));
  if (!isSuccess(response.rsc)) throw new OneM2MError(response.rsc, reasonOf(response));
}

/** The reservation of an AE-ID links no policy, and leaves the decision to the AE's own. */
async function notifyOriginal(context: Context, copy: StoredResource): Promise<Outcome> {
  if (copy.attributes.pi !== context.cse.baseId) await authorize(context, copy, 'notify');
  return () => askOriginal(context, copy);
}

function copyOf(ty: number, original: Behaviour = {}): Behaviour {
  const instances = INSTANCES_OF[ty];
  // A policy's copy gives rights, so its rules must be as sound as the original's.
  const checks = ty === ResourceType.accessControlPolicy ? original : {};
  return {
    async beforeCreate(context, draft, parent) {
      await admitCopy(context, draft, parent);
      await checks.beforeCreate?.(context, draft, parent);
    },
    beforeUpdate(context, draft, changes, before) {
      if (context.originator === before.owner) return checks.beforeUpdate?.(context, draft, changes, before);
      passUpdateOn(context, changes, before);
      // The original's CSE brings the copy up to date, so that the two cannot cross.
      draft.attributes = { ...before.attributes };
    },
    beforeDelete({ originator, privileged }, copy) {
      if (privileged || originator === copy.owner) return;
      throw new OneM2MError(
        Status.operationNotAllowed,
        `this is a copy; take this CSE out of the at of ${linkOf(copy)}`,
      );
    },
    withholds: (copy) => original.withholds?.(copy),
    ...(ty === ResourceType.ae && { onNotify: notifyOriginal }),
    ...(instances && { virtualChildren: latestAndOldest(instances + ANNOUNCED) }),
  };
}

function announcing(behaviour: Behaviour = {}): Behaviour {
  return {
    ...behaviour,
    beforeCreate(context, draft, parent) {
      const own = (): void | Promise<void> => behaviour.beforeCreate?.(context, draft, parent);
      return asksToAnnounce(draft.attributes) ? checkNewOriginal(context, draft, parent).then(own) : own();
    },
    beforeUpdate(context, draft, changes, before) {
      const own = (): void | Promise<void> => behaviour.beforeUpdate?.(context, draft, changes, before);
      return asksToAnnounce(changes) ? checkChangedOriginal(context, draft, changes, before).then(own) : own();
    },
  };
}

/** The behaviours, with those of the model's announced types. */
export function withAnnouncedTypes(plain: ReadonlyMap<number, Behaviour>): Map<number, Behaviour> {
  const behaviours = new Map(plain);
  for (const ty of standardModel.types.filter(isAnnouncedType).map((each) => each - ANNOUNCED)) {
    behaviours.set(ty + ANNOUNCED, copyOf(ty, plain.get(ty)));
    if (ty !== ResourceType.cseBase) behaviours.set(ty, announcing(plain.get(ty)));
  }
  return behaviours;
}
