/** What an action's last result says, in words. */
import { type Action, isRecord, isSuccess, parseTimestamp, reasonOf, type ResponsePrimitive, Status } from '#core';

export interface RunFailure {
  /** Milliseconds since 1970. */
  readonly at: number;
  /** The address that refused, unless the rule as a whole failed. */
  readonly target?: string;
  readonly reason: string;
}

const MOST_FAILURES = 8;

const OF_A_TARGET: Readonly<Record<number, string>> = {
  [Status.notFound]: 'it is no longer there',
  [Status.originatorHasNoPrivilege]: 'the rule is not allowed to change it',
  [Status.requestTimeout]: 'it did not answer in time',
  [Status.targetNotReachable]: 'it could not be reached',
  [Status.groupMembersNotResponded]: 'none of its members answered',
};

/** These share their statuses with a target's refusals, so only the CSE's message tells them apart. */
const OF_THE_RULE: readonly (readonly [RegExp, string])[] = [
  [/^the run of \S+ was missed/, 'the home was switched off at that time, and came back more than an hour later'],
  [/^a (loop|chain of .*) was stopped/, 'it was stopped, because rules kept setting each other off'],
  [/^the CSE stopped during this run/, 'the home stopped in the middle of it'],
  [/^its subject was deleted/, 'what it watches is no longer there'],
];

export function lastResultAt({ air }: Action): number | undefined {
  return parseTimestamp(air?.ot ?? '');
}

function failuresIn(action: Action): RunFailure[] {
  const { air, orc } = action;
  const at = lastResultAt(action) ?? 0;
  // A room may well have lights of one kind only.
  if (!air || air.rsc === Status.noMembers) return [];
  const [, ofTheRule] = OF_THE_RULE.find(([message]) => message.test(reasonOf(air))) ?? [];
  if (ofTheRule) return [{ at, reason: ofTheRule }];
  const members = air.pc?.['m2m:agr'];
  const answers = isRecord(members) ? ([members['m2m:rsp'] ?? []].flat() as ResponsePrimitive[]) : [air];
  return answers
    .filter(({ rsc }) => !isSuccess(rsc))
    .map((answer) => ({ at, target: answer.fr ?? orc, reason: OF_A_TARGET[answer.rsc] ?? reasonOf(answer) }));
}

/** What has gone wrong since a time. A failure of the rule as a whole is told once. */
export function failuresOf(actions: readonly Action[], since = 0): RunFailure[] {
  const failures = actions.flatMap(failuresIn).filter(({ at }) => at >= since);
  return [...new Map(failures.map((each) => [each.target ?? each.reason, each])).values()].slice(0, MOST_FAILURES);
}
