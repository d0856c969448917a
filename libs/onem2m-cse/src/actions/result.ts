import { type Content, formatTimestamp, isRecord, isSuccess, type ResponsePrimitive } from '#core';
import { changeResource, draftOf } from '../tree/changes.js';
import type { WriteContext } from '../tree/context.js';
import type { StoredAction } from './state.js';

const LARGEST_RESULT = 16_384;

/** Of a large answer from a group, the members that failed are what is worth keeping. */
function abridged(pc?: Content): Content | undefined {
  const fits = (content: unknown): boolean => JSON.stringify(content ?? null).length <= LARGEST_RESULT;
  if (fits(pc)) return pc;
  const members = pc?.['m2m:agr'];
  if (!isRecord(members)) return undefined;
  const failed = ([members['m2m:rsp']].flat() as ResponsePrimitive[]).filter(({ rsc }) => !isSuccess(rsc));
  const rest = { 'm2m:agr': { 'm2m:rsp': failed.slice(0, 32) } };
  return fits(rest) ? rest : undefined;
}

/** Puts the outcome into `air`, and tells the action's subscribers. */
export async function report(
  context: WriteContext,
  action: StoredAction,
  { rsc, pc }: ResponsePrimitive,
): Promise<void> {
  const draft = draftOf(action);
  const ot = formatTimestamp(context.now);
  const air = JSON.stringify({ rsc, rqi: action.attributes.apv.rqi, pc: abridged(pc), ot });
  Object.assign(draft.attributes, { air: JSON.parse(air) as ResponsePrimitive, lt: ot });
  await changeResource(context, draft, action);
}
