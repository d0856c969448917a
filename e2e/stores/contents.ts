import { expect } from 'vitest';
import { openStore } from '#store';

/** The contents of `server/log`, oldest first, once its counters are shown to agree with its instances. */
export async function logIn(location: string): Promise<string[]> {
  const store = await openStore(location);
  try {
    return await store.read(async (reader) => {
      const log = (await reader.at('log'))!.attributes;
      const instances = (await reader.children(log.ri, { type: 4 })).map(({ attributes }): any => attributes);
      const contents = instances.map(({ con }) => con);
      expect(log).toMatchObject({ cni: contents.length, cbs: contents.join('').length });
      expect(instances.map(({ st }) => st)).toEqual(instances.map((_, n) => log.st! - instances.length + n + 1));
      return contents;
    });
  } finally {
    await store.close();
  }
}

export function missingFrom(found: string[], wanted: string[]): string[] {
  const all = new Set(found);
  return wanted.filter((each) => !all.has(each));
}
