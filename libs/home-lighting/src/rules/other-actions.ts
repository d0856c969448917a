/** The actions that other clients have made in the home. They may do anything, so they are told as they are. */
import type { Client } from 'onem2m-kit/ae';
import { type Action, type Dependency, type EvalCriteria, Operation, ResultContent, type Schedule } from '#core';
import { failuresOf, lastResultAt, type RunFailure } from './outcome.js';
import { Tag, tagOf } from './stored.js';

export interface OtherAction {
  /** Its address. */
  readonly id: string;
  readonly name: string;
  /** What it waits for and what it then does, one part in each entry. */
  readonly parts: readonly string[];
  readonly paused: boolean;
  /** Milliseconds since 1970. */
  readonly lastRun?: number;
  readonly failures: readonly RunFailure[];
}

type WholeAction = Action & { 'm2m:sch'?: Schedule[]; 'm2m:depr'?: Dependency[] };

const COMPARISONS = ['', 'is', 'is not', 'is above', 'is below', 'is at least', 'is at most'];
const VERBS = ['', 'Create in', 'Retrieve', 'Update', 'Delete', 'Notify'];
const LONGEST_VALUE = 300;
const [OFF, ONCE, PERIODIC, CONTINUOUS] = [0, 1, 2, 3];
/** Keeps `evm` and `ecp` while an action is paused, since one that is off may have no `ecp`. */
const PAUSED_FROM = 'paused-from:';

function shown(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}

function criteriaInWords(subject: string, { sbjt, optr, thld }: EvalCriteria): string {
  return `${sbjt} of ${subject} ${COMPARISONS[optr]} ${shown(thld)}`;
}

function partsOf(address: string, action: WholeAction): string[] {
  const { evc, sri = address.slice(0, address.lastIndexOf('/')), apv, orc, evm, ecp, dep = [] } = action;
  const [schedule] = action['m2m:sch'] ?? [];
  const times = schedule && `${schedule.se.sce.join('; ')} (${tagOf(schedule, Tag.zone) ?? 'UTC'})`;
  const conditions = dep.map((id) => {
    const found = action['m2m:depr']?.find(({ ri, rn }) => [ri, rn].includes(id.slice(id.lastIndexOf('/') + 1)));
    if (!found) return 'If a condition holds that this phone cannot read';
    return `${found.sfc ? 'Or if' : 'If'} ${criteriaInWords(found.rri, found.evc)}`;
  });
  return [
    evc && `When ${criteriaInWords(sri, evc)}`,
    times ? `${evc ? 'Only at' : 'At'} the times ${times}` : !evc && 'At no time that this phone can read',
    ...conditions,
    `${VERBS[apv.op]} ${orc}${apv.pc ? ` with ${shown(apv.pc)}` : ''}`,
    apv.oet !== undefined && (/^\d+$/.test(apv.oet) ? `After ${Number(apv.oet) / 1000} s` : `Delayed: ${apv.oet}`),
    evm === ONCE && 'Once only',
    evm === PERIODIC && `At most once in ${(ecp ?? 10_000) / 1000} s`,
    evm === CONTINUOUS && ecp !== undefined && `${ecp} times in all`,
    `With the rights of ${apv.fr}`,
  ].filter((part) => typeof part === 'string');
}

export async function readOtherAction(client: Client, address: string): Promise<OtherAction> {
  const { pc } = await client.request({
    op: Operation.retrieve,
    to: address,
    rcn: ResultContent.attributesAndChildren,
  });
  const action = pc?.['m2m:actr'] as WholeAction;
  const [parts, paused] = [partsOf(address, action), action.evm === OFF];
  return { id: address, name: action.rn, parts, paused, lastRun: lastResultAt(action), failures: failuresOf([action]) };
}

export async function pauseOtherAction(client: Client, address: string, paused: boolean): Promise<void> {
  const action = await client.retrieve('m2m:actr', address);
  if (paused === (action.evm === OFF)) return;
  const lbl = action.lbl?.filter((label) => !label.startsWith(PAUSED_FROM)) ?? [];
  const [, evm = CONTINUOUS, ecp] = /^([1-3]):(\d+)?$/.exec(tagOf(action, PAUSED_FROM) ?? '') ?? [];
  const changes = paused
    ? { evm: OFF, ecp: null, lbl: [...lbl, `${PAUSED_FROM}${action.evm}:${action.ecp ?? ''}`] }
    : { evm: Number(evm), ecp: ecp ? Number(ecp) : null, lbl: lbl.length > 0 ? lbl : null };
  await client.update('m2m:actr', address, changes);
}
