import { Status } from '#core';
import { type Client, hasStatus } from '../client.js';

const isResourceId = (link: string): boolean => /^(\/[^/]+\/)?[^/]+$/.test(link);
const lastSegment = (link: string): string => link.slice(link.lastIndexOf('/') + 1);

/**
 * Whether two values of `acpi` differ in spelling only: some CSEs store the resource ID of a policy that was linked
 * by name. A policy that this AE may not read cannot be told from another, and is taken to be the one stored.
 */
export async function areSamePolicies(client: Client, wanted: unknown, stored: unknown): Promise<boolean> {
  if (!Array.isArray(wanted) || !Array.isArray(stored) || wanted.length !== stored.length) return false;
  for (const [i, link] of (wanted as string[]).entries()) {
    const other = stored[i] as string;
    if (link === other) continue;
    if (!isResourceId(other)) return false;
    try {
      const id = isResourceId(link) ? lastSegment(link) : (await client.retrieve('m2m:acp', link)).ri;
      if (id !== lastSegment(other)) return false;
    } catch (error) {
      if (hasStatus(error, Status.notFound)) return false;
      if (!hasStatus(error, Status.originatorHasNoPrivilege)) throw error;
      // A stored policy that can be read, or is gone, is another one.
      const isAnother = await client.find('m2m:acp', other).then(
        () => true,
        () => false,
      );
      if (isAnother) return false;
    }
  }
  return true;
}
