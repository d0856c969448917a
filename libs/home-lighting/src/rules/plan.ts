/**
 * The actions that a rule needs in the home as it is now. Some write "began" or "ended" into the rule's container, and
 * the others follow that and switch things. So times and conditions stand once, however much a rule switches.
 */
import { badRequest, Operation, type RequestPrimitive, ResourceType } from '#core';
import type { Contents } from '../home/contents.js';
import { type Alternatives, criteriaFor, type Criterion, Operator } from './criteria.js';
import type { Observation, Rule } from './rule.js';
import { Phase, type Role, TIMER } from './stored.js';
import { entriesAt, entriesBetween } from './timetable.js';

export interface PlannedAction {
  readonly role: Role;
  /** Without it, the action runs at the times of its schedule. */
  readonly subject?: Criterion;
  readonly dependencies?: readonly Criterion[];
  readonly schedule?: { readonly entries: readonly string[]; readonly zone: string };
  readonly request: RequestPrimitive;
}

export interface Surroundings {
  readonly contents: Contents;
  readonly zone?: string;
  /** The address of the rule's own container. */
  readonly container: string;
}

function phaseIs({ container }: Surroundings, phase: string): Criterion {
  return { address: `${container}/la`, evc: { sbjt: 'con', optr: Operator.equal, thld: phase } };
}

function setPhase({ container }: Surroundings, con: string): RequestPrimitive {
  return { op: Operation.create, to: container, ty: ResourceType.contentInstance, pc: { 'm2m:cin': { con } } };
}

/** An action watches one resource, so criteria that must hold together take one action for each. */
function whenever(
  alternatives: Alternatives,
  action: Omit<PlannedAction, 'subject' | 'dependencies'>,
  conditions: Alternatives = [[]],
): PlannedAction[] {
  return alternatives.flatMap((together) =>
    together.flatMap((subject) =>
      conditions.map((condition) => {
        return { ...action, subject, dependencies: [...together.filter((each) => each !== subject), ...condition] };
      }),
    ),
  );
}

function scheduleOf({ when, between }: Rule, { zone }: Surroundings): PlannedAction['schedule'] {
  const entries = 'at' in when ? entriesAt(when.at, when.days) : between && entriesBetween(...between);
  if (entries && !zone) throw badRequest('the home has no time zone yet');
  return entries && zone ? { entries, zone } : undefined;
}

/** Each report of motion is news. Any other observation is a state, which counts when it comes about. */
function isMotion(when: Observation): boolean {
  return when.reading === 'motionSensor.alarm' && 'is' in when && when.is === true;
}

function requestsOf({ then }: Rule, { contents }: Surroundings, isBack: boolean): RequestPrimitive[] {
  const isScene = 'scene' in then;
  const requests = isScene
    ? contents.requestsToApply(then.scene)
    : contents.requestsToSwitch(then.target, (then.state === 'ON') === isBack ? 'OFF' : 'ON');
  if (requests?.length) return requests;
  if (isScene) throw badRequest(requests ? "none of the scene's devices is in the home" : 'its scene has been deleted');
  if (!requests) throw badRequest('the device or room that it switches is no longer in the home');
  const device = contents.device(then.target);
  const area = contents.rooms.find(({ id }) => id === then.target)?.name ?? 'the home';
  throw badRequest(device ? `${device.name} has no switch` : `there is no light in ${area}`);
}

/** Throws a 4000 that says in plain words why the rule cannot run. */
export function planOf(rule: Rule, home: Surroundings): PlannedAction[] {
  const { when, then } = rule;
  const [began, ended] = [phaseIs(home, Phase.began), phaseIs(home, Phase.ended)];
  const begin = { role: 'begin', schedule: scheduleOf(rule, home), request: setPhase(home, Phase.began) } as const;
  const end = { role: 'end', request: setPhase(home, Phase.ended) } as const;
  const conditions = rule.if ? criteriaFor(home.contents, rule.if).holds : [[]];
  const span = 'scene' in then ? undefined : then.for;
  const delay = typeof span === 'number' ? { oet: String(span * 1000) } : undefined;
  const undo = (subject: Criterion): PlannedAction[] =>
    (span ? requestsOf(rule, home, true) : []).map((request) => ({ role: 'undo', subject, request }));
  // The actions that switch are replaced when a room's lights change, so the delay is in one that names no light.
  const timerIn = (place: Surroundings): PlannedAction => {
    return { ...end, subject: began, request: { ...setPhase(place, Phase.elapsed), ...delay } };
  };
  const apart = { ...home, container: `${home.container}/${TIMER}` };
  const backAgain = (): PlannedAction[] =>
    delay ? [...undo(phaseIs(apart, Phase.elapsed)), timerIn(apart)] : undo(ended);
  const steps = requestsOf(rule, home, false).map((request): PlannedAction => ({
    role: 'do',
    subject: began,
    request,
  }));

  if ('at' in when)
    return [...steps, ...backAgain(), ...conditions.map((dependencies) => ({ ...begin, dependencies }))];

  const { holds, isOver } = criteriaFor(home.contents, when);
  // The phase is watched like a sensor, so that a change which comes while it is being written is not missed.
  const during = (phase: Criterion, lists: Alternatives): Alternatives => lists.map((each) => [phase, ...each]);
  if (isMotion(when) && span !== 'while') {
    const starts = whenever(holds, begin, conditions);
    if (!delay) return [...steps, ...starts];
    // Once it runs, motion prolongs it whatever the conditions say: the light itself may have ended the darkness.
    const isRunning = { ...ended, evc: { ...ended.evc, optr: Operator.notEqual } };
    const prolongs = (rule.if ?? rule.between) ? whenever(holds, { ...begin, schedule: undefined }, [[isRunning]]) : [];
    // Most sensors report nothing for as long as the motion goes on, so the end also waits for them to clear.
    const ends = whenever(during(phaseIs(home, Phase.elapsed), isOver), end);
    return [...steps, ...undo(ended), timerIn(home), ...ends, ...starts, ...prolongs];
  }
  return [
    ...steps,
    ...backAgain(),
    ...whenever(during(began, isOver), end),
    ...whenever(during(ended, holds), begin, conditions),
  ];
}
