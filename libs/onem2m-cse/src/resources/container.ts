import { type Container, ResourceType } from '#core';
import type { Behaviour } from './behaviour.js';
import { evict, latestAndOldest } from './instances.js';

export const container: Behaviour<Container> = {
  beforeCreate(_context, { attributes }) {
    attributes.cni = 0;
    attributes.cbs = 0;
  },

  beforeUpdate: (context, draft) => evict(context, draft, ResourceType.contentInstance),

  virtualChildren: latestAndOldest(ResourceType.contentInstance),
};
