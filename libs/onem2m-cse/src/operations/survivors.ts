/** A search in slices may meet a tree, part of which it has listed when the tree is deleted. It must not show half. */
import { isInstance, type Reader, type StoredResource } from '#store';

/** Asked together, so that a shared store answers them in one batch. */
const AT_ONCE = 50;

/** An instance stands or falls with its parent. One that was deleted alone is no half of a tree. */
const witnessOf = (resource: StoredResource): string =>
  isInstance(resource) ? resource.attributes.pi : resource.attributes.ri;

async function missingAmong(store: Reader, ids: readonly string[]): Promise<Set<string>> {
  const missing = new Set<string>();
  for (let start = 0; start < ids.length; start += AT_ONCE) {
    await Promise.all(ids.slice(start, start + AT_ONCE).map(async (id) => (await store.get(id)) ?? missing.add(id)));
  }
  return missing;
}

/** Those that still exist. A delete may also fall into the check, so that is repeated until it finds none missing. */
export async function survivors(store: Reader, found: readonly StoredResource[]): Promise<readonly StoredResource[]> {
  for (;;) {
    const missing = await missingAmong(store, [...new Set(found.map(witnessOf))]);
    if (missing.size === 0) return found;
    found = found.filter((resource) => !missing.has(witnessOf(resource)));
  }
}
