/** What the phone's server tells its page about rules. Types only, so both sides can import them. */
import type { OtherAction, Rule, RuleStatus } from 'onem2m-kit/home-lighting';

export type { Observation, OtherAction, Rule, RuleStatus } from 'onem2m-kit/home-lighting';

export interface HomeRulesView {
  /** The `id` of the home. */
  readonly home: string;
  /** Why its rules cannot be read. The rest is then what was last known. */
  readonly problem?: string;
  readonly timeZone?: string;
  readonly rules: readonly RuleStatus[];
  /** The actions that other clients have made. */
  readonly others: readonly OtherAction[];
}

/** `GET /api/rules` answers with it, and `GET /api/rules/events` sends it at each change. */
export interface RulesView {
  /** A home is missing until it has first been asked. */
  readonly homes: readonly HomeRulesView[];
}

/** The JSON body of each command. Each answers with a `RulesView`, the first also with `id`, or fails with `{ error }`. */
export interface RuleCommands {
  /** `timeZone` becomes the home's if it has none. */
  'POST /api/rule': { home: string; rule: Rule; timeZone?: string };
  'PUT /api/rule': { home: string; id: string; rule: Rule; timeZone?: string };
  /** These two also take the `id` of another client's action. */
  'PATCH /api/rule': { home: string; id: string; paused: boolean };
  'DELETE /api/rule': { home: string; id: string };
  'PUT /api/time-zone': { home: string; timeZone: string };
}
