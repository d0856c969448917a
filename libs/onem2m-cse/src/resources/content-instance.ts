import { type Container, contentInfo, type ContentInstance, validateValue } from '#core';
import type { StoredResource } from '#store';
import type { Behaviour } from '../tree/behaviour.js';
import { removeResource, seal } from '../tree/changes.js';
import { isOfEra } from '../tree/era.js';
import { admit, release } from './instances.js';

export const contentInstance: Behaviour<ContentInstance> = {
  async beforeCreate(context, draft, parent) {
    const { cnf } = draft.attributes;
    if (cnf !== undefined && !isOfEra(context.request)) validateValue(contentInfo, cnf, 'cnf (contentInfo)');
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
