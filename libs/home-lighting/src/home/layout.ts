/**
 * What people have said about their home: names, rooms and scenes. Each edit is one instance in the gateway's container
 * `layout`, and for each field the newest instance counts. So edits never overwrite each other, unless they set the same
 * field of the same thing.
 */
import type { Client } from 'onem2m-kit/ae';
import { badRequest, type FilterCriteria, isRecord, quote, ResourceType } from '#core';
import { byAge, type Found, isUnsendable, readTree } from './resources.js';
import { parseJson, type Values } from './values.js';

/** By the path of each module. */
export type Settings = Readonly<Record<string, Values>>;

export interface Fields {
  /** Makes the room or scene exist. */
  readonly is?: 'room' | 'scene';
  readonly name?: string | null;
  readonly room?: string | null;
  readonly settings?: Settings;
}

export const LONGEST_NAME = 64;
export const LARGEST_EDIT = 65_536;
const PAGE_SIZE = 250;
const MOST_EDITS = 5000;
const NOT_IN_A_NAME = /[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/u;
const KEY = /^(room|scene)_[a-z0-9]{1,32}$/;

function isFitName(name: unknown): name is string {
  if (typeof name !== 'string' || name.length > 2 * LONGEST_NAME) return false;
  return name.trim() !== '' && Array.from(name).length <= LONGEST_NAME && !NOT_IN_A_NAME.test(name);
}

export function checkedName(given: unknown): string {
  const name = typeof given === 'string' ? given.trim() : given;
  if (isFitName(name)) return name;
  throw badRequest(`a name must be 1 to ${LONGEST_NAME} characters on one line, not ${quote(given)}`);
}

const TESTS: Record<keyof Fields, (value: unknown, of: string) => boolean> = {
  is: (value, of) => value !== undefined && KEY.exec(of)?.[1] === value,
  name: (value) => value === null || isFitName(value),
  room: (value) => value === null || typeof value === 'string',
  settings: (value) => isRecord(value) && Object.values(value).every(isRecord),
};

/** What is malformed in an instance is left out. */
function editIn({ resource }: Found): { of: string; fields: Fields } | undefined {
  const content = parseJson(resource.con);
  if (!isRecord(content) || typeof content.of !== 'string') return undefined;
  const { of } = content;
  const fit = Object.entries(TESTS).filter(([field, test]) => test(content[field], of));
  return { of, fields: Object.fromEntries(fit.map(([field]) => [field, content[field]])) };
}

export class Layout {
  /** By a device's path, or the key of a room or a scene. */
  readonly #things = new Map<string, Fields>();
  /** The instances that no longer count, oldest first. */
  readonly outdated: readonly Found[];
  /** The instances that make each room and scene exist. */
  readonly founders = new Map<string, Found[]>();

  constructor(instances: Iterable<Found>) {
    const edits = [...instances].sort(byAge).flatMap((instance) => {
      const edit = editIn(instance);
      return edit ? [{ instance, ...edit }] : [];
    });
    const sources = new Map<string, Found>();
    for (const { instance, of, fields } of edits) {
      this.#things.set(of, { ...this.#things.get(of), ...fields });
      for (const field of Object.keys(fields)) sources.set(`${field} ${of}`, instance);
      if (fields.is) this.founders.set(of, [...(this.founders.get(of) ?? []), instance]);
    }
    const counting = new Set(sources.values());
    this.outdated = edits
      .filter(({ instance, of }) => !counting.has(instance) || (KEY.test(of) && !this.founders.has(of)))
      .map(({ instance }) => instance);
  }

  of(key: string): Fields {
    return this.#things.get(key) ?? {};
  }

  all(kind: Fields['is']): { id: string; name: string; settings: Settings }[] {
    return [...this.#things]
      .filter(([, { is }]) => is === kind)
      .map(([id, { name, settings = {} }]) => ({ id, name: name ?? id, settings }));
  }
}

/** The instances of the container. Where a page is too large for the way, it asks for smaller ones. */
export async function readEdits(client: Client, container: string, attempts = 3): Promise<Found[]> {
  const edits: Found[] = [];
  let version: string | undefined;
  for (let [ofst, lim]: [number | undefined, number] = [1, PAGE_SIZE]; ofst !== undefined && ofst <= MOST_EDITS;) {
    const fc: FilterCriteria = { ty: [ResourceType.contentInstance], lvl: 1, lim, ...(ofst > 1 && { ofst }) };
    const page = await readTree(client, container, fc).catch((error: unknown) => {
      if (!isUnsendable(error)) throw error;
    });
    if (page) {
      const [own, ...instances] = page.found;
      const now = JSON.stringify([own?.resource.st, own?.resource.cni]);
      // An offset slips when an instance is deleted meanwhile.
      if (now !== (version ??= now) && attempts > 1) return readEdits(client, container, attempts - 1);
      edits.push(...instances);
      ofst = page.next;
    } else if (lim > 1) lim = Math.ceil(lim / 16);
    else [ofst, lim] = [ofst + 1, PAGE_SIZE];
  }
  return edits;
}
