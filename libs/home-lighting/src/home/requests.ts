/** The fewest requests that give some modules their values. */
import { badRequest, type Content, Operation, type RequestPrimitive, ResourceType } from '#core';
import type { LightState } from '../light-state.js';
import type { Module } from './devices.js';
import { changesFor, POWER, type Values } from './values.js';

export interface Command {
  readonly module: Module;
  /** The module's attributes, or for a guide's light those of a new instance. */
  readonly changes: Content;
}

export interface Group {
  readonly address: string;
  /** Their paths. */
  readonly members: readonly string[];
}

export const isGuideLight = ({ root }: Module): boolean => root === 'm2m:cnt';

/** The attributes of an instance that sets a light (TR-0025 8.7.11). */
export function instanceFor(state: LightState): { cnf: string; con: LightState } {
  return { cnf: 'text/plain:0', con: state };
}

export function commandFor(module: Module, values: Values): Command {
  if (!isGuideLight(module)) return { module, changes: changesFor(module, values) };
  const { [POWER]: isOn, ...others } = values;
  if (typeof isOn !== 'boolean' || Object.keys(others).length > 0) {
    throw badRequest(`this light takes only ${POWER}, which is true or false`);
  }
  return { module, changes: instanceFor(isOn ? 'ON' : 'OFF') };
}

export function requestFor({ module, changes }: Command, to = module.id): RequestPrimitive {
  return isGuideLight(module)
    ? { op: Operation.create, to, ty: ResourceType.contentInstance, pc: { 'm2m:cin': changes } }
    : { op: Operation.update, to, pc: { [module.root]: changes } };
}

/** A group serves where all its members are to get the same body. */
export function bundle<C extends Command>(
  commands: readonly C[],
  groups: readonly Group[],
): { request: RequestPrimitive; commands: C[] }[] {
  const left = new Map(commands.map((command) => [command.module.path, command]));
  const bodyOf = (command: Command): string => JSON.stringify(requestFor(command).pc);
  const bundles = [];
  for (const { address, members } of groups.toSorted((a, b) => b.members.length - a.members.length)) {
    const covered = members.flatMap((path) => left.get(path) ?? []);
    const [first, second] = covered;
    if (!first || !second || covered.length < members.length || new Set(covered.map(bodyOf)).size > 1) continue;
    bundles.push({ request: requestFor(first, `${address}/fopt`), commands: covered });
    for (const path of members) left.delete(path);
  }
  return [...bundles, ...[...left.values()].map((command) => ({ request: requestFor(command), commands: [command] }))];
}
