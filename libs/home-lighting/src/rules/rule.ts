/** A rule as people say it. It is stored in this form, and `plan.ts` turns it into actions. */
import { badRequest, isRecord, quote } from '#core';
import { isLightState, type LightState } from '../light-state.js';

/** Something that a device, or a room's devices, can tell. In a room one device is enough, but for `isNot`. */
export type Observation = {
  /** The ID of a device or a room. */
  readonly place: string;
  /** A module class and a data point, by long names: `motionSensor.alarm`. Or `container.` and a container's name. */
  readonly reading: string;
} & (
  | { readonly is: boolean | number | string }
  | { readonly isNot: boolean | number | string }
  | { readonly below: number }
  | { readonly above: number }
);

export interface Rule {
  /** `at` is `HH:MM` in the home's time zone, and in `days` 0 is Sunday. */
  readonly when: Observation | { readonly at: string; readonly days: readonly number[] };
  readonly then:
    | {
        /** The ID of a device or a room, or `all-lights`. */
        readonly target: string;
        readonly state: LightState;
        /** Switches back after so many seconds, or with `while` once `when` no longer holds. */
        readonly for?: number | 'while';
      }
    | { readonly scene: string };
  /** It starts only from the first time of day until before the second, which may be on the next day. */
  readonly between?: readonly [string, string];
  /** It starts only if this holds as well. */
  readonly if?: Observation;
  readonly paused?: boolean;
}

const COMPARISONS = ['is', 'isNot', 'below', 'above'];
const LONGEST_TEXT = 500;
const DAY_S = 86_400;

function need(isFine: boolean, name: string, expected: string, value: unknown): void {
  if (isFine) return;
  throw badRequest(`${name} must be ${expected}${value === undefined ? '' : `, not ${quote(value)}`}`);
}

/** A field that is not known may be a condition, and the rule must not run without it. */
function fieldsOf(value: unknown, name: string, known: readonly string[]): Record<string, unknown> {
  need(isRecord(value), name, `an object with ${known.join(', ')}`, value);
  const extra = Object.keys(value as object).find((key) => !known.includes(key));
  if (extra !== undefined) throw badRequest(`${name} takes ${known.join(', ')}; not ${quote(extra)}`);
  return value as Record<string, unknown>;
}

const isText = (value: unknown): value is string =>
  typeof value === 'string' && value.length > 0 && value.length <= LONGEST_TEXT;
const isTime = (value: unknown): boolean => isText(value) && /^([01]\d|2[0-3]):[0-5]\d$/.test(value);
const isWhole = (value: unknown, least: number, most: number): boolean =>
  Number.isInteger(value) && (value as number) >= least && (value as number) <= most;

function checkObservation(value: unknown, name: string): void {
  const { place, reading, ...rest } = fieldsOf(value, name, ['place', 'reading', ...COMPARISONS]);
  need(isText(place), `${name}.place`, 'the ID of a device or a room', place);
  need(isText(reading) && /^\w+\../.test(reading), `${name}.reading`, 'like motionSensor.alarm', reading);
  const [first, second] = Object.entries(rest);
  if (!first || second) throw badRequest(`${name} needs one of ${COMPARISONS.join(', ')}`);
  const [comparison, operand] = first;
  if (comparison === 'below' || comparison === 'above')
    return need(Number.isFinite(operand), `${name}.${comparison}`, 'a number', operand);
  const isPlain = typeof operand === 'boolean' || Number.isFinite(operand) || isText(operand);
  need(isPlain, `${name}.${comparison}`, 'true, false, a number or a text', operand);
}

function checkTime(value: unknown): void {
  const { at, days } = fieldsOf(value, 'when', ['at', 'days']);
  need(isTime(at), 'when.at', 'a time such as 23:00', at);
  const areDays = Array.isArray(days) && days.every((day, place) => isWhole(day, 0, 6) && days.indexOf(day) === place);
  need(areDays && days.length > 0, 'when.days', 'a list of different days, from 0 for Sunday to 6', days);
}

function checkEffect(value: unknown, isTimed: boolean): void {
  if (isRecord(value) && 'scene' in value)
    return need(isText(fieldsOf(value, 'then', ['scene']).scene), 'then.scene', 'the ID of a scene', value.scene);
  const { target, state, for: span } = fieldsOf(value, 'then', ['target', 'state', 'for']);
  need(isText(target), 'then.target', 'the ID of a device or a room, or all-lights', target);
  need(isLightState(state), 'then.state', '"ON" or "OFF"', state);
  const isSpan = span === undefined || isWhole(span, 1, DAY_S) || (span === 'while' && !isTimed);
  need(isSpan, 'then.for', `1 to ${DAY_S} seconds${isTimed ? '' : ', or "while"'}`, span);
}

/** Throws a 4000 that names what is wrong, unless the value is a rule. */
export function checkRule(value: unknown): asserts value is Rule {
  const fields = fieldsOf(value, 'a rule', ['when', 'then', 'between', 'if', 'paused']);
  const { when, then, between, paused } = fields;
  const isTimed = isRecord(when) && 'at' in when;
  if (isTimed) checkTime(when);
  else checkObservation(when, 'when');
  checkEffect(then, isTimed);
  if (fields.if !== undefined) checkObservation(fields.if, 'if');
  need(paused === undefined || typeof paused === 'boolean', 'paused', 'true or false', paused);
  if (between === undefined) return;
  if (isTimed) throw badRequest('a rule that runs at a time of day takes no between');
  const areTimes = Array.isArray(between) && between.length === 2 && between.every(isTime);
  need(areTimes && between[0] !== between[1], 'between', 'two different times, such as 22:00 and 06:00', between);
}
