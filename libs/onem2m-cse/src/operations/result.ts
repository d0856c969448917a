import { type Content, Operation, ResultContent } from '#core';
import type { Context } from '../pipeline/context.js';
import { structuredAddress } from '../pipeline/resolve.js';
import type { StoredResource } from '../store/store.js';

export function representationOf(resource: StoredResource): Content {
  return { [resource.root]: resource.attributes };
}

/** The body that `rcn` asks for (TS-0004 7.5.2). */
export function resultOf(context: Context, resource: StoredResource): Content | undefined {
  const { cse, request } = context;
  switch (request.rcn ?? (request.op === Operation.delete ? ResultContent.nothing : ResultContent.attributes)) {
    case ResultContent.nothing:
      return undefined;
    case ResultContent.hierarchicalAddress:
      return { 'm2m:uri': structuredAddress(cse, resource) };
    case ResultContent.addressAndAttributes:
      return { 'm2m:rce': { uri: structuredAddress(cse, resource), ...representationOf(resource) } };
    default:
      return representationOf(resource);
  }
}
