import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openStore } from '../src/open-store.js';
import type { Store, StoredResource } from '../src/store.js';

export const fileKinds = [
  { kind: 'SQLite', name: 'store.db' },
  { kind: 'lowdb', name: 'store.json' },
];

/** A path in a folder that lasts as long as the test. */
export function scratch(name: string): string {
  const folder = mkdtempSync(join(tmpdir(), 'onem2m-store-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, name);
}

export async function open(location: string): Promise<Store> {
  const store = await openStore(location);
  onTestFinished(() => store.close());
  return store;
}

const time = '20260101T000000';

export const base: StoredResource = {
  root: 'm2m:cb',
  path: '',
  owner: '/cse',
  attributes: { rn: 'base', ri: 'base', pi: '', ty: 5, ct: time, lt: time },
};

/** A resource whose ID is its name, unless the attributes say otherwise. */
export function child(parent: StoredResource, name: string, type = 3, attributes = {}): StoredResource {
  return {
    root: 'm2m:any',
    path: parent.path ? `${parent.path}/${name}` : name,
    owner: 'Cowner',
    attributes: { rn: name, ri: name, pi: parent.attributes.ri, ty: type, ct: time, lt: time, ...attributes },
  };
}

export function changed(resource: StoredResource, attributes: object): StoredResource {
  return { ...resource, attributes: { ...resource.attributes, ...attributes } };
}

export function insert(store: Store, ...resources: StoredResource[]): Promise<void> {
  return store.transact(async (transaction) => {
    for (const resource of resources) await transaction.insert(resource);
  });
}

export function ids(resources: readonly StoredResource[]): string[] {
  return resources.map(({ attributes }) => attributes.ri);
}

export async function childIds(store: Store, parentId = 'base'): Promise<string[]> {
  return ids(await store.read((reader) => reader.children(parentId)));
}
