/** A lowered `mia` shortens the `et` of every instance. In a long history that goes on in slices, on the timers. */
import { formatTimestamp, parseTimestamp } from '#core';
import { type Attributes, instancesIn, PAGE_SIZE } from '#store';
import type { Draft } from '../tree/behaviour.js';
import { draftOf, seal } from '../tree/changes.js';
import type { WriteContext } from '../tree/context.js';
import { weightOf } from '../tree/weight.js';

const SLICE_BYTES = 2 ** 20;
/** Another tenant's request may wait behind two or three of the slices that follow the first, so those are smaller. */
const LATER_SLICE = 80;

/** The instances between two positions are still to be held to an age. */
interface Pass {
  readonly seconds: number;
  readonly after: number;
  readonly before: number;
}

/** In the parent's `state`, so that it outlives a restart. There are several passes if `mia` went down, up and down. */
interface Ageing {
  readonly at: number;
  readonly passes: readonly Pass[];
}

function ageingOf({ state }: Pick<Draft, 'state'>): Ageing | undefined {
  return state?.ageing as Ageing | undefined;
}

export function expiryByAge({ ct, et = '' }: Attributes, seconds: number): string {
  const latest = (parseTimestamp(ct) ?? 0) + seconds * 1000;
  return (parseTimestamp(et) ?? Infinity) <= latest ? et : formatTimestamp(latest);
}

export function nextAgeing(history: Pick<Draft, 'state'>): number | undefined {
  return ageingOf(history)?.at;
}

/** Returns what is left of the pass. */
async function slice(context: WriteContext, parentId: string, type: number, pass: Pass, most: number): Promise<Pass[]> {
  let [count, bytes] = [0, 0];
  const range = { parentId, type, after: pass.after, before: pass.before };
  for await (const { position, resource } of instancesIn(context.store, range)) {
    const draft = draftOf(resource);
    draft.attributes.et = expiryByAge(resource.attributes, pass.seconds);
    if (draft.attributes.et !== resource.attributes.et) await context.store.replace(seal(context, draft));
    bytes += weightOf(resource.attributes);
    if (++count === most || bytes >= SLICE_BYTES) return [{ ...pass, after: position }];
  }
  return [];
}

async function advance(
  context: WriteContext,
  history: Draft,
  type: number,
  passes: readonly Pass[],
  most: number,
): Promise<void> {
  const [first, ...others] = passes;
  if (!first) return;
  const left = [...(await slice(context, history.attributes.ri, type, first, most)), ...others];
  // The time stays, so that the timers find the next slice overdue and do not rest.
  const at = nextAgeing(history) ?? context.now;
  history.state = { ...history.state, ageing: left.length > 0 ? { at, passes: left } : undefined };
}

/** Does the first slice, which is all of a short history. The caller stores the parent. */
export async function startAgeing(context: WriteContext, history: Draft, type: number, seconds: number): Promise<void> {
  const [newest] = await context.store.positions({ parentId: history.attributes.ri, type }, 1, true);
  if (newest === undefined) return;
  const stricter = ageingOf(history)?.passes.filter((pass) => pass.seconds < seconds) ?? [];
  await advance(context, history, type, [...stricter, { seconds, after: 0, before: newest + 1 }], PAGE_SIZE);
}

/** Does the next slice, if one is due. The caller stores the parent. */
export function continueAgeing(context: WriteContext, history: Draft, type: number): Promise<void> {
  return advance(context, history, type, ageingOf(history)?.passes ?? [], LATER_SLICE);
}
