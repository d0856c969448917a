/** What the phone's server tells its page. Types only, so both sides can import them. */

export type State = 'ON' | 'OFF';

export interface LightView {
  /** The address of its container. */
  readonly id: string;
  readonly name: string;
  /** Null until a state has been read. */
  readonly state: State | null;
  /** Whether a request to the group reaches it. */
  readonly grouped: boolean;
}

export interface HomeView {
  /** The CSE-ID of its gateway. */
  readonly id: string;
  readonly name: string;
  readonly reachable: boolean;
  /** Why the lights cannot be read. */
  readonly problem?: string;
  /** The address of the group of all its lights. */
  readonly group?: string;
  readonly lights: readonly LightView[];
}

export interface PhoneView {
  /** Grows with each change, so that the page can drop a view that arrives late. */
  readonly revision: number;
  /** How the phone stands with its registrar. */
  readonly status: 'connecting' | 'connected' | 'unreachable';
  readonly problem?: string;
  readonly homes: readonly HomeView[];
}

export interface Command {
  /** The `id` of a light, or the `group` of a home. */
  readonly target: string;
  readonly state: State;
}

export interface Failure {
  readonly name: string;
  readonly reason: string;
}

export interface CommandResult {
  /** The members of a group that did not take the command. */
  readonly failures: readonly Failure[];
  readonly view: PhoneView;
}
