/** Attributes that list the resources which link to their own, as a node lists its AEs. */
import { type Content, formatTimestamp } from '#core';
import type { StoredResource } from '#store';
import { changeResource, draftOf } from '../tree/changes.js';
import type { WriteContext } from '../tree/context.js';

export function attributeOf(resource: StoredResource | undefined, name: string): unknown {
  return (resource?.attributes as Content | undefined)?.[name];
}

export function linksIn(resource: StoredResource, name: string): string[] {
  return [(attributeOf(resource, name) ?? []) as string | string[]].flat();
}

/** Changes one attribute on the CSE's own account, and tells subscribers. Undefined removes it. */
export async function amend(
  context: WriteContext,
  before: StoredResource,
  name: string,
  value: unknown,
): Promise<void> {
  const draft = draftOf(before);
  const { attributes } = draft;
  if (value === undefined) Reflect.deleteProperty(attributes, name);
  else (attributes as Content)[name] = value;
  attributes.lt = formatTimestamp(context.now);
  if (attributes.st !== undefined) attributes.st++;
  await changeResource(context, draft, before);
}

/** Takes an ID off one resource's list and puts it on another's. */
export async function moveBackLink(
  context: WriteContext,
  { name, id, single = false }: { name: string; id: string; single?: boolean },
  from: StoredResource | undefined,
  to: StoredResource | undefined,
): Promise<void> {
  if (from?.attributes.ri === to?.attributes.ri) return;
  if (from && linksIn(from, name).includes(id)) {
    const rest = linksIn(from, name).filter((each) => each !== id);
    await amend(context, from, name, rest.length > 0 ? rest : undefined);
  }
  if (to && !linksIn(to, name).includes(id)) await amend(context, to, name, single ? id : [...linksIn(to, name), id]);
}
