import { formatAfter, stepsFrom } from '../format.js';
import { damaged } from '../local/refusals.js';
import type { QueueEntry, StoredResource } from '../store.js';

export type Migration = (document: Document) => Document;

/** A change to the document's shape is a new step here. The file takes the new format with its next commit. */
export const MIGRATIONS: readonly Migration[] = [];
const KIND = 'onem2m-kit store';

export interface Entry {
  readonly sequence: number;
  readonly resource: StoredResource;
}

/** The JSON file. Users' names are values in it, never keys. */
export interface Document {
  readonly kind: typeof KIND;
  readonly format: number;
  /** The last number given to a resource or a queue entry. */
  readonly counter: number;
  /** In order of creation. */
  readonly resources: readonly Entry[];
  readonly queues: readonly { readonly name: string; readonly entries: readonly QueueEntry[] }[];
}

export function documentOf(content: Omit<Document, 'kind' | 'format'>, format = formatAfter(MIGRATIONS)): Document {
  return { kind: KIND, format, ...content };
}

export function parseDocument(file: string, bytes: Uint8Array, migrations = MIGRATIONS): Document {
  let document: Document | null;
  try {
    document = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes)) as Document | null;
  } catch (error) {
    throw damaged(file, error);
  }
  if (document?.kind !== KIND) throw damaged(file, 'it belongs to another program');
  for (const step of stepsFrom(file, document.format, migrations)) document = step(document);
  const fault = findFault(document);
  if (fault) throw damaged(file, fault);
  return { ...document, format: formatAfter(migrations) };
}

function isList(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeof item === 'object' && item !== null);
}

function findFault({ counter, resources, queues }: Document): string | undefined {
  if (!Number.isSafeInteger(counter) || !isList(resources) || !isList(queues)) {
    return 'it lacks its counter, resources or queues';
  }
  const rises = (numbers: number[]): boolean =>
    numbers.every(
      (number, index) => Number.isInteger(number) && number > (numbers[index - 1] ?? 0) && number <= counter,
    );
  if (!rises(resources.map(({ sequence }) => sequence))) return 'its resources are out of sequence';
  const ids = new Set<string>();
  const paths = new Set<string>();
  for (const { sequence, resource } of resources) {
    if (!isResource(resource)) return `resource ${sequence} is incomplete`;
    const { path, attributes } = resource;
    if (ids.has(attributes.ri) || paths.has(path)) return `resource ${sequence} repeats an ID or a path`;
    if (path !== '' && !ids.has(attributes.pi)) return `resource ${sequence} has no parent`;
    ids.add(attributes.ri);
    paths.add(path);
  }
  const sound = queues.every(
    ({ name, entries }) =>
      typeof name === 'string' && isList(entries) && rises(entries.map(({ position }) => position)),
  );
  return sound && new Set(queues.map(({ name }) => name)).size === queues.length ? undefined : 'a queue is malformed';
}

function isResource(resource: Partial<StoredResource> | undefined): boolean {
  const { root, path, owner, attributes } = resource ?? {};
  return (
    [root, path, owner, attributes?.ri, attributes?.rn].every((text) => typeof text === 'string') &&
    Number.isInteger(attributes?.ty) &&
    Array.isArray(attributes?.lbl ?? [])
  );
}
