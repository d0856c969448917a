import { type ContentInstance, parseTimestamp } from '#core/portable';

/** What places an instance, or one state of a resource, among the others. */
export type Version = Pick<ContentInstance, 'pi' | 'ct'> & { readonly st?: number };

export const timeOf = ({ ct }: Version): number => parseTimestamp(ct) ?? NaN;

/** The state tag counts a container's changes. Time decides where a CSE does not count, or the container is another. */
export function isNewer(instance: Version, last: Version): boolean {
  if (instance.pi === last.pi && instance.st !== last.st && instance.st !== undefined && last.st !== undefined)
    return instance.st > last.st;
  return !(timeOf(instance) < timeOf(last));
}

/** A resource's present state as if it were an instance of the resource, made at its last change. */
export function versionOf({ ri, lt, st }: { ri: string; lt: string; st?: number }): Version & { ri: string } {
  return { ri: `${ri} ${st}`, pi: ri, ct: lt, st };
}
