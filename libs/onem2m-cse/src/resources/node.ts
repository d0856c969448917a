/** A node lists what links to it by `nl`, and takes those links with it when it goes (TS-0001 9.6.18). */
import { type NodeResource, Operation, ResourceType } from '#core';
import type { Attributes, StoredResource } from '#store';
import { isFromTenant } from '../access/proof.js';
import { holdsRight } from '../access/standing.js';
import type { Behaviour } from '../tree/behaviour.js';
import type { WriteContext } from '../tree/context.js';
import { lookUp } from '../tree/resolve.js';
import { amend, attributeOf, linksIn, moveBackLink } from './back-links.js';

const HOSTED = ['hael', 'hcl', 'hsl'] as const;

/** A link to a node on another CSE, or to none yet, is only kept. */
async function nodeOf(context: WriteContext, resource?: StoredResource): Promise<StoredResource | undefined> {
  const link = attributeOf(resource, 'nl');
  const target = typeof link === 'string' ? await lookUp(context, link) : undefined;
  return target?.attributes.ty === ResourceType.node ? target : undefined;
}

export const node: Behaviour<NodeResource> = {
  async onRemoval(context, resource) {
    for (const link of HOSTED.flatMap((name) => linksIn(resource, name))) {
      const hosted = await lookUp(context, link);
      if (!hosted || (await nodeOf(context, hosted))?.attributes.ri !== resource.attributes.ri) continue;
      await amend(context, hosted, 'nl', undefined);
    }
  },
};

/** Adds to a type's behaviour that its resources appear in the given attribute of their node. */
export function hostedOnNode<A extends Attributes>(
  behaviour: Behaviour<A>,
  name: (typeof HOSTED)[number],
): Behaviour<A> {
  const move = async (context: WriteContext, id: string, from?: StoredResource, to?: StoredResource): Promise<void> => {
    if (attributeOf(from, 'nl') === attributeOf(to, 'nl')) return;
    const link = { name, id, single: name === 'hcl' };
    const host = await nodeOf(context, to);
    // The list is an attribute of the node, so a tenant gets onto it only with the right to update that.
    const isListed = host && (!isFromTenant(context) || (await holdsRight(context, host, ['update'])));
    await moveBackLink(context, link, await nodeOf(context, from), isListed ? host : undefined);
  };
  return {
    ...behaviour,
    async afterCreate(context, resource, parent) {
      await behaviour.afterCreate?.(context, resource, parent);
      await move(context, resource.attributes.ri, undefined, resource);
    },
    async afterUpdate(context, resource, before) {
      await behaviour.afterUpdate?.(context, resource, before);
      // During a delete it is the node that goes, and its lists with it.
      if (context.request.op !== Operation.delete) await move(context, resource.attributes.ri, before, resource);
    },
    async onRemoval(context, resource, root) {
      await behaviour.onRemoval?.(context, resource, root);
      if (root.attributes.ty !== ResourceType.node) await move(context, resource.attributes.ri, resource);
    },
  };
}
