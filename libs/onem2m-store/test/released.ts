import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { usePostgres } from '#testing/use-postgres.js';
import { scratch } from './support.js';

// The fixtures hold one gateway's data, as the release that had their format wrote it. They never change. Those of
// format 2 also have segments, a removed tree whose name and ID are in use again, and a trimmed log, not yet reclaimed.
const fixture = (extension: string, format = 1): string =>
  join(import.meta.dirname, 'fixtures', `format-${format}.${extension}`);
export const expected = JSON.parse(readFileSync(fixture('json'), 'utf8'));
export const resources: any[] = expected.resources.map(({ resource }: any) => resource);

export function copyOfFixture(extension: string, format?: number): string {
  const file = scratch(`store.${extension}`);
  copyFileSync(fixture(extension, format), file);
  return file;
}

export async function databaseOfFixture(postgres: ReturnType<typeof usePostgres>, format?: number): Promise<string> {
  const url = await postgres.newStore();
  await postgres.query(readFileSync(fixture('sql', format), 'utf8'), url);
  return url;
}
