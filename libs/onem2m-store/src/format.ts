/** Each kind of store has a list of migrations: the first takes format 1 to 2, the next 2 to 3, and so on. */
import { StartupError } from '#runtime';
import { damaged } from './local/refusals.js';

/** Hears how a migration gets on, as lines for the log. */
export type Report = (progress: string) => void;

export function formatAfter(migrations: readonly unknown[]): number {
  return migrations.length + 1;
}

/** The migrations that a store of the format found still needs. Refuses a newer one. */
export function stepsFrom<Step>(store: string, found: unknown, migrations: readonly Step[]): readonly Step[] {
  if (typeof found !== 'number' || !Number.isInteger(found) || found < 1) {
    throw damaged(store, 'it has no format version');
  }
  const known = formatAfter(migrations);
  if (found <= known) return migrations.slice(found - 1);
  throw new StartupError(
    `The store ${store} has the newer format ${found}, and this release reads format ${known}. ` +
      'Upgrade onem2m-kit, or give another --store.',
  );
}
