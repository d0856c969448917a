/** What the CSE keeps with an action, and with the resource that it watches. Times are milliseconds since 1970. */
import { type Action, SCHEDULE_HORIZON_MS } from '#core';
import type { StoredResource } from '#store';
import type { Draft } from '../tree/behaviour.js';
import { nextTime, timetableOf } from '../tree/timetable.js';
import type { Author } from './author.js';

export type StoredAction = StoredResource<Action>;

/** The values of `evm`. */
export const EvalMode = { off: 0, once: 1, periodic: 2, continuous: 3 } as const;

export interface Run {
  readonly at: number;
  /** The marks of the actions whose requests led to it. */
  readonly causes: readonly string[];
  /** An action of higher priority that the same change triggered, and until when it is waited for. */
  readonly behind?: { readonly id: string; readonly until: number };
}

export interface ActionState {
  readonly author: Author;
  /** The release in which its request goes, unless that names one. */
  readonly rvi?: string;
  /** The resource whose changes it hears of, and whether `evc` is about that one's latest instance. */
  readonly subject?: { readonly id: string; readonly latest: boolean };
  /** When `evm` was last set, the runs since, and the end of the period of the last one. */
  readonly armedAt: number;
  readonly runs: number;
  readonly restsUntil?: number;
  /** Without `evc`: when its schedule is next looked at, and whether that is a time which the schedule names. */
  readonly next?: { readonly at: number; readonly isNamed: boolean };
  readonly waiting?: Run;
  readonly lastBegan?: number;
  /** Set while its request is under way. Still without a result then, it died with its process. */
  readonly overdue?: number;
}

export function stateOf({ state }: Pick<Draft, 'state'>): ActionState {
  return state as unknown as ActionState;
}

export function withState<D extends Pick<Draft, 'state'>>(action: D, changes: Partial<ActionState>): D {
  return { ...action, state: { ...action.state, ...changes } };
}

/** It is on, and has not used up its runs. */
export function isArmed(action: Draft<Action> | StoredAction): boolean {
  const { evm, ecp = Infinity } = action.attributes;
  const allowed = { [EvalMode.off]: 0, [EvalMode.once]: 1, [EvalMode.continuous]: ecp }[evm] ?? Infinity;
  return stateOf(action).runs < allowed;
}

export function withNextTime<D extends Draft>(draft: D, now: number): D {
  const action = draft as unknown as Draft<Action>;
  const timetable = action.attributes.evc || !isArmed(action) ? undefined : timetableOf(action);
  const at = timetable && nextTime(timetable, now);
  return withState(draft, { next: timetable && { at: at ?? now + SCHEDULE_HORIZON_MS, isNamed: at !== undefined } });
}

/** The IDs of the actions that have the resource as their subject. It carries them, so others cost no look-up. */
export function watchersOf({ state }: Pick<StoredResource, 'state'>): readonly string[] | undefined {
  return state?.watchers as string[] | undefined;
}
