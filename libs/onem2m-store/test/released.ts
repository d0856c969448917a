import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { usePostgres } from '#testing/use-postgres.js';
import { scratch } from './support.js';

// The three fixtures hold one gateway's data, as the release that had format 1 wrote it. They never change.
const fixture = (extension: string): string => join(import.meta.dirname, 'fixtures', `format-1.${extension}`);
export const expected = JSON.parse(readFileSync(fixture('json'), 'utf8'));
export const resources: any[] = expected.resources.map(({ resource }: any) => resource);

export function copyOfFixture(extension: string): string {
  const file = scratch(`store.${extension}`);
  copyFileSync(fixture(extension), file);
  return file;
}

export async function databaseOfFixture(postgres: ReturnType<typeof usePostgres>): Promise<string> {
  const url = await postgres.newStore();
  await postgres.query(readFileSync(fixture('sql'), 'utf8'), url);
  return url;
}
