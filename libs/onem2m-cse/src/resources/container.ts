import { type Container, ResourceType } from '#core';
import type { Behaviour } from '../tree/behaviour.js';
import { draftOf, seal } from '../tree/changes.js';
import { continueAgeing, nextAgeing } from './ageing.js';
import { applyLimits, evict, latestAndOldest } from './instances.js';

export const container: Behaviour<Container> = {
  beforeCreate(_context, { attributes }) {
    attributes.cni = 0;
    attributes.cbs = 0;
  },

  async beforeUpdate(context, draft, _changes, before) {
    // What was stored to be unreadable does not become readable (TS-0001 9.6.6).
    if (before.attributes.disr && !draft.attributes.disr) await evict(context, draft, ResourceType.contentInstance, 0);
    await applyLimits(context, draft, before, ResourceType.contentInstance);
  },

  wakeAt: nextAgeing,

  async onWake(context, resource) {
    const draft = draftOf(resource);
    await continueAgeing(context, draft, ResourceType.contentInstance);
    await context.store.replace(seal(context, draft));
  },

  withholds: ({ attributes: { disr, rn } }) =>
    disr ? `${rn} has disr (disableRetrieval) set, so its instances can be neither read nor deleted` : undefined,

  virtualChildren: latestAndOldest(ResourceType.contentInstance),
};
