/** From an observation to criteria on the modules that can tell it. */
import { badRequest, type EvalCriteria } from '#core';
import type { Contents } from '../home/contents.js';
import type { Module } from '../home/devices.js';
import { isGuideLight } from '../home/requests.js';
import { changesFor } from '../home/values.js';
import type { Observation } from './rule.js';

export const Operator = { equal: 1, notEqual: 2, above: 3, below: 4, atLeast: 5, atMost: 6 } as const;

export interface Criterion {
  readonly address: string;
  /** The CSE binds an action to the resource that it finds first, so one that is made anew needs a new action. */
  readonly resourceId?: string;
  readonly evc: EvalCriteria;
}

/** It holds if all the criteria in one of its lists do. */
export type Alternatives = readonly (readonly Criterion[])[];

/** In a room where each must agree, an action depends on the others, on a condition and on the phase: 16 at most. */
const MOST_SENSORS = 8;
const TEMPERATURE_MARGIN = 0.5;
const RELATIVE_MARGIN = 0.05;

function partsOf(reading: string): [type: string, name: string] {
  const dot = reading.indexOf('.');
  return [reading.slice(0, dot), reading.slice(dot + 1)];
}

function modulesFor(contents: Contents, { place, reading }: Observation): Module[] {
  const [type, name] = partsOf(reading);
  const room = contents.rooms.find(({ id }) => id === place);
  const device = contents.device(place);
  const devices = device ? [device] : contents.devices.filter((each) => each.room === place);
  const modules = devices
    .flatMap((each) => each.modules)
    .filter((each) => each.type === type && (type === 'container' ? each.name === name : name in each.values));
  if (modules.length > MOST_SENSORS) throw badRequest(`it would watch more than ${MOST_SENSORS} sensors; choose one`);
  if (modules.length > 0) return modules;
  if (room) throw badRequest(`${room.name} has no sensor of the kind that it needs`);
  if (device) throw badRequest(`${device.name} no longer reports what it needs`);
  throw badRequest('the device or room that it watches is no longer in the home');
}

function criterion(module: Module, reading: string, optr: number, thld: boolean | number | string): Criterion {
  const resourceId = module.resource.ri;
  const latest = { address: `${module.id}/la`, resourceId };
  if (module.type === 'container') return { ...latest, evc: { sbjt: 'con', optr, thld } };
  if (isGuideLight(module)) {
    // Such a light ignores any other content, so "not on" is "OFF".
    const isOn = (thld === true) === (optr === Operator.equal);
    return { ...latest, evc: { sbjt: 'con', optr: Operator.equal, thld: isOn ? 'ON' : 'OFF' } };
  }
  const [sbjt = ''] = Object.keys(changesFor(module, { [partsOf(reading)[1]]: thld }));
  return { address: module.id, resourceId, evc: { sbjt, optr, thld } };
}

/** How far a reading must come back before it can cross the threshold again, so that one that hovers counts once. */
function marginFor(reading: string, threshold: number): number {
  if (/(?<!colour)temperature$/i.test(reading)) return TEMPERATURE_MARGIN;
  const margin = Math.abs(threshold) * RELATIVE_MARGIN;
  // Many data points are whole numbers.
  return partsOf(reading)[0] === 'container' ? margin : Math.floor(margin);
}

type Comparison = readonly [optr: number, thld: boolean | number | string];

function comparisonsOf(observation: Observation): [holds: Comparison, isOver: Comparison] {
  if ('is' in observation || 'isNot' in observation) {
    const value = 'is' in observation ? observation.is : observation.isNot;
    const [same, other] = [[Operator.equal, value] as const, [Operator.notEqual, value] as const];
    return 'is' in observation ? [same, other] : [other, same];
  }
  const { reading } = observation;
  if ('above' in observation) {
    const { above } = observation;
    return [
      [Operator.above, above],
      [Operator.atMost, above - marginFor(reading, above)],
    ];
  }
  const { below } = observation;
  // A percentage cannot come back further than to 100.
  const back = Math.min(below + marginFor(reading, below), below <= 100 ? 100 : Infinity);
  return [
    [Operator.below, below],
    [Operator.atLeast, back],
  ];
}

/** `holds` and `isOver` exclude each other. */
export function criteriaFor(
  contents: Contents,
  observation: Observation,
): { holds: Alternatives; isOver: Alternatives } {
  const modules = modulesFor(contents, observation);
  const each = (comparison: Comparison): Criterion[] =>
    modules.map((module) => criterion(module, observation.reading, ...comparison));
  const any = (comparison: Comparison): Alternatives => each(comparison).map((one) => [one]);
  const [holds, isOver] = comparisonsOf(observation);
  return 'isNot' in observation
    ? { holds: [each(holds)], isOver: any(isOver) }
    : { holds: any(holds), isOver: [each(isOver)] };
}
