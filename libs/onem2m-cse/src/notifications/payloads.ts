/**
 * A large value is stored once, however many waiting notifications carry it. They name it in their `parts`, and each
 * has an entry in the value's queue of holders. The value goes with its last holder.
 */
import { type Content, isRecord, type Notification } from '#core';
import type { Reader, Transaction } from '#store';
import { uniqueId } from '../tree/ids.js';
import { weightOf } from '../tree/weight.js';

/** Below this a copy costs about what naming a shared value does. */
const LARGE = 2048;

type Path = readonly (string | number)[];

export interface Part {
  /** Where the value belongs in the content. */
  readonly path: Path;
  readonly id: string;
  readonly size: number;
}

/** Content that has null wherever one of its parts belongs. */
export interface Packed<T = Content> {
  readonly pc: T;
  readonly parts?: readonly Part[];
}

interface SetAside {
  readonly byValue: Map<unknown, Omit<Part, 'path'>>;
  readonly byId: Map<string, unknown>;
}

/** For each run of a transaction. Resources are immutable, so its notifications hold the very same values. */
const setAside = new WeakMap<Transaction, SetAside>();

const payloadOf = (id: string): string => `payload ${id}`;
const holdersOf = (id: string): string => `holders ${id}`;

/** Undefined for a small value. */
function partFor(store: Transaction, value: unknown, path: () => Path): Part | undefined {
  let known = setAside.get(store);
  let part = known?.byValue.get(value);
  if (!part) {
    const size = weightOf(value);
    if (size < LARGE) return undefined;
    if (!known) setAside.set(store, (known = { byValue: new Map(), byId: new Map() }));
    part = { id: uniqueId(''), size };
    known.byValue.set(value, part);
    known.byId.set(part.id, value);
  }
  return { path: path(), ...part };
}

/** Takes out the large attributes one by one, since subscribers may be shown different ones. */
export function packNotification(store: Transaction, notification: Notification): Packed<Notification> {
  const { nev } = notification;
  const [root = '', attributes] = (isRecord(nev?.rep) && Object.entries(nev.rep)[0]) || [];
  if (!nev || !isRecord(attributes)) return { pc: notification };
  const parts: Part[] = [];
  let rest = attributes;
  for (const name in attributes) {
    const part = partFor(store, attributes[name], () => ['nev', 'rep', root, name]);
    if (!part) continue;
    parts.push(part);
    rest = { ...rest, [name]: null };
  }
  if (parts.length === 0) return { pc: notification };
  return { pc: { ...notification, nev: { ...nev, rep: { [root]: rest } } }, parts };
}

/** Takes out all that is left, if that is large. */
export function packWhole(store: Transaction, packed: Packed): Packed {
  const whole = partFor(store, packed.pc, () => []);
  return whole ? { pc: {}, parts: [whole, ...(packed.parts ?? [])] } : packed;
}

/** The parts of content that has been put at `path` in larger content. */
export function partsAt(path: Path, { parts }: Packed<unknown>): Part[] | undefined {
  return parts?.map((part) => ({ ...part, path: [...path, ...part.path] }));
}

/** Roughly its bytes once it is whole again. */
export function sizeOf({ pc, parts = [] }: Packed<unknown>): number {
  return parts.reduce((sum, { size }) => sum + size, weightOf(pc));
}

/** Call for each queue entry that names these parts, in the transaction that adds it. */
export async function holdParts(store: Transaction, parts: readonly Part[]): Promise<void> {
  for (const { id } of parts) {
    const isNew = (await store.queueLength(holdersOf(id))) === 0;
    if (isNew) await store.enqueue(payloadOf(id), setAside.get(store)?.byId.get(id));
    await store.enqueue(holdersOf(id), 0);
  }
}

/** Call with the parts of the entries that leave their queues. */
export async function releaseParts(store: Transaction, parts: readonly Part[]): Promise<void> {
  for (const { id } of parts) {
    const [holder, another] = await store.queued(holdersOf(id), 2);
    if (holder) await store.dequeue(holdersOf(id), holder.position);
    if (!another) await store.dequeue(payloadOf(id));
  }
}

function withValueAt(content: unknown, [step, ...rest]: Path, value: unknown): unknown {
  if (step === undefined) return value;
  const inner = withValueAt((content as Content)[step], rest, value);
  return Array.isArray(content) ? content.with(Number(step), inner) : { ...(content as Content), [step]: inner };
}

/** Undefined when a part is gone, which means that another process has finished with the entry. */
export async function unpack(store: Reader, { pc, parts = [] }: Packed): Promise<Content | undefined> {
  let content = pc;
  for (const { id, path } of parts) {
    const [stored] = await store.queued(payloadOf(id), 1);
    if (!stored) return undefined;
    content = withValueAt(content, path, stored.item) as Content;
  }
  return content;
}
