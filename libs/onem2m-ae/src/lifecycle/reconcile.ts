import { isDeepStrictEqual } from 'node:util';
import type { Client } from '../client.js';
import type { AnyKind, ResourceOf, UpdateOf } from '../kind.js';
import { areSamePolicies } from './same-policies.js';

/** Null, an empty list and an absent attribute all say that there is nothing. */
function plain(value: unknown): unknown {
  return value === null || (Array.isArray(value) && value.length === 0) ? undefined : value;
}

/** Updates the attributes in which a resource differs from what is wanted, and no others. */
export async function reconcile<K extends AnyKind>(
  client: Client,
  kind: K,
  address: string,
  resource: ResourceOf<K>,
  wanted: object,
): Promise<ResourceOf<K>> {
  const actual = new Map<string, unknown>(Object.entries(resource));
  const { acpi, ...others } = Object.fromEntries<unknown>(
    // A creator is asked for with null, and answered with a name.
    Object.entries(wanted).filter(
      ([name, value]) =>
        name !== 'cr' && value !== undefined && !isDeepStrictEqual(plain(value), plain(actual.get(name))),
    ),
  );
  const relinks = acpi !== undefined && !(await areSamePolicies(client, acpi, actual.get('acpi')));
  let result = resource;
  // An update of acpi may hold nothing else (TS-0001 9.6.1.3.2).
  for (const changes of [others, relinks ? { acpi } : {}]) {
    if (Object.keys(changes).length > 0) result = await client.update<K>(kind, address, changes as UpdateOf<K>);
  }
  return result;
}
