import { badRequest, type Container, type ContentInstance, quote } from '#core';
import { isOfEra } from '../era.js';
import { removeResource, seal } from '../pipeline/changes.js';
import type { StoredResource } from '../store/store.js';
import type { Behaviour } from './behaviour.js';
import { admit, release } from './instances.js';

/** Media type, encoding and optionally security (TS-0004 6.3.3). */
const CONTENT_INFO = /^[^:/]+\/[^:]+:[0-2](:[0-5])?$/;

export const contentInstance: Behaviour<ContentInstance> = {
  async beforeCreate(context, draft, parent) {
    const { cnf } = draft.attributes;
    if (cnf !== undefined && !CONTENT_INFO.test(cnf) && !isOfEra(context.request)) {
      throw badRequest(
        `cnf (contentInfo) must be a media type and an encoding, such as "text/plain:0", not ${quote(cnf)}`,
      );
    }
    const container = await admit(context, parent as StoredResource<Container>, draft);
    draft.attributes.st = ++container.attributes.st;
    await context.store.replace(seal(context, container));
  },

  /** Release 4's `dcnt`: it may be retrieved so many more times. */
  changeOnRetrieve(instance) {
    const { dcnt } = instance.attributes;
    if (dcnt === undefined) return undefined;
    const attributes = { ...instance.attributes, dcnt: dcnt - 1 };
    return (context) =>
      dcnt > 1 ? context.store.replace({ ...instance, attributes }) : removeResource(context, instance);
  },

  afterDelete: (context, instance, parent) => context.store.replace(seal(context, release(context, parent, instance))),
};
