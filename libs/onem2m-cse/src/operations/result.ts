/** The body that `rcn` asks for (TS-0004 7.5.2). */
import { isDeepStrictEqual } from 'node:util';
import { AddressForm, type ChildReference, type Content, immutableContent, ResultContent } from '#core';
import type { StoredResource } from '#store';
import type { Grant } from '../access/authority.js';
import { onlyAttributes } from '../tree/attributes.js';
import type { Context } from '../tree/context.js';
import { addressPrefix } from '../tree/era.js';
import { structuredAddress } from '../tree/resolve.js';

export function representationOf(resource: StoredResource): Content {
  return immutableContent(resource.root, resource.attributes);
}

/** What the CSE set or changed beyond what the request said (TS-0001 8.1.2). */
function modified(now: Content, given: Content, before: Content = {}): Content {
  const removed = Object.keys({ ...before, ...given }).filter((name) => !(name in now) && given[name] !== null);
  return {
    ...onlyAttributes(now, (name, value) => !isDeepStrictEqual(value, name in given ? given[name] : before[name])),
    ...Object.fromEntries(removed.map((name) => [name, null])),
  };
}

/** After a create or an update. */
export function resultOfWrite(
  { cse, request: { rcn } }: Context,
  resource: StoredResource,
  { grant, given, before }: { grant: Grant; given: Content; before?: StoredResource },
): Content | undefined {
  if (rcn === ResultContent.nothing) return undefined;
  if (rcn === ResultContent.hierarchicalAddress) return { 'm2m:uri': structuredAddress(cse, resource) };
  let shown: Content = resource.attributes;
  if (rcn === ResultContent.modifiedAttributes) shown = modified(shown, given, before?.attributes);
  if (grant !== 'whole') shown = onlyAttributes(shown, (name) => grant?.has(name) === true);
  return rcn === ResultContent.addressAndAttributes
    ? { 'm2m:rce': { uri: structuredAddress(cse, resource), [resource.root]: shown } }
    : { [resource.root]: shown };
}

/** An address in a result, in the form that `drt` asks for. */
export function foundAddress({ cse, request }: Context, resource: StoredResource): string {
  const address = request.drt === AddressForm.unstructured ? resource.attributes.ri : structuredAddress(cse, resource);
  return addressPrefix(cse, request) + address;
}

function referencesTo(context: Context, resources: readonly StoredResource[]): ChildReference[] {
  return resources.map((resource) => {
    const { rn, ty, cnd } = resource.attributes as StoredResource['attributes'] & { cnd?: string };
    return { nm: rn, typ: ty, ...(cnd !== undefined && { spid: cnd }), val: foundAddress(context, resource) };
  });
}

/** Each goes under its nearest ancestor in the result: the filter, the page or its rights may leave a parent out. */
function nest(top: Content, resources: readonly StoredResource[]): Content {
  const placed = new Map<string, Content>();
  for (const { path, root, attributes } of resources) {
    let holder: Content | undefined;
    for (let end = path.lastIndexOf('/'); !holder && end > 0; end = path.lastIndexOf('/', end - 1)) {
      holder = placed.get(path.slice(0, end));
    }
    const copy = { ...attributes };
    placed.set(path, copy);
    (((holder ?? top)[root] ??= []) as Content[]).push(copy);
  }
  return top;
}

/** For `rcn` 4, 5, 6 and 8. */
export function resultWithDescendants(
  context: Context,
  { root, attributes }: StoredResource,
  descendants: readonly StoredResource[],
): Content {
  switch (context.request.rcn) {
    case ResultContent.childReferences:
      return { 'm2m:rrl': { rrf: referencesTo(context, descendants) } };
    case ResultContent.attributesAndChildReferences:
      return { [root]: { ...attributes, ch: referencesTo(context, descendants) } };
    case ResultContent.children:
      return { [root]: nest({}, descendants) };
    default:
      return { [root]: nest({ ...attributes }, descendants) };
  }
}
