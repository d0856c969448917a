/** From a change, or a time, to the runs that it owes. They are stored by the transaction that makes the change. */
import { errorResponse, EventType, OneM2MError, parseDeadline, Status } from '#core';
import type { StoredResource } from '#store';
import { seal } from '../tree/changes.js';
import type { WriteContext } from '../tree/context.js';
import type { ResourceEvent, TreeListener } from '../tree/listeners.js';
import { isOpen, timetableOf } from '../tree/timetable.js';
import { wakeSoon } from '../tree/wake-soon.js';
import { causesIn, loopIn } from './causes.js';
import { holdsFor, instanceTypeOf } from './criteria.js';
import { dependenciesHold } from './dependencies.js';
import { report } from './result.js';
import { isArmed, type Run, stateOf, type StoredAction, watchersOf, withState } from './state.js';

/** Bounds what one action can cost, whatever triggers it. */
const LEAST_GAP_MS = 100;

/** The action with a run waiting, or undefined when it is not to run. A run that waits already is put off. */
export async function triggered(
  context: WriteContext,
  action: StoredAction,
  run: Omit<Run, 'at'>,
): Promise<StoredAction | undefined> {
  const { cse, now } = context;
  const { ri, apv } = action.attributes;
  const { restsUntil = now, lastBegan = -Infinity, waiting } = stateOf(action);
  if (!isArmed(action) || restsUntil > now || !(await dependenciesHold(context, action))) return undefined;
  // A turn of a loop must not take the place of a run that is owed.
  if (waiting && loopIn(cse, ri, run.causes)) return undefined;
  const earliest = Math.min(lastBegan, now) + LEAST_GAP_MS;
  return withState(action, { waiting: { ...run, at: Math.max(parseDeadline(apv.oet ?? '0', now) ?? now, earliest) } });
}

async function actionsOn({ store }: WriteContext, subject: StoredResource): Promise<StoredAction[]> {
  const actions: StoredAction[] = [];
  for (const id of watchersOf(subject) ?? []) {
    const action = await store.get(id);
    if (action) actions.push(action as StoredAction);
  }
  return actions;
}

async function evaluate(context: WriteContext, { type, on, resource }: ResourceEvent): Promise<void> {
  const { cse, store, now, request } = context;
  // Adding or deleting an instance changes its parent's counts, and no event of its own tells of that.
  if (type !== EventType.updated && resource.attributes.ty !== instanceTypeOf(on)) return;
  const current = await store.get(on.attributes.ri);
  if (!current) return;
  const causes = causesIn(request.rqi);
  const priorityOf = ({ attributes }: StoredAction): number => attributes.apy ?? Number.MAX_SAFE_INTEGER;
  let behind: Run['behind'];
  for (const action of (await actionsOn(context, current)).sort((a, b) => priorityOf(a) - priorityOf(b))) {
    const { ri, evc, apy, apv } = action.attributes;
    const { subject, author } = stateOf(action);
    if (!evc || (subject?.latest && type !== EventType.childCreated) || !isOpen(timetableOf(action), now)) continue;
    if (!(await holdsFor(context, author, subject?.latest ? resource : current, evc))) continue;
    const due = await triggered(context, action, { causes, behind });
    if (!due) continue;
    await store.replace(seal(context, due));
    if (apv.oet !== undefined) continue;
    wakeSoon(context, ri);
    if (apy !== undefined) behind = { id: ri, until: now + cse.settings.requestTimeout };
  }
}

async function reportLostSubject(context: WriteContext, subject: StoredResource): Promise<void> {
  const error = new OneM2MError(Status.notFound, 'its subject was deleted; set sri again');
  for (const action of await actionsOn(context, subject)) await report(context, action, errorResponse(error));
}

export const actionListener: TreeListener = {
  async onEvent(context, event) {
    if (watchersOf(event.on)) await evaluate(context, event);
  },
  async onRemoved(context, resource) {
    if (watchersOf(resource)) await reportLostSubject(context, resource);
  },
};
