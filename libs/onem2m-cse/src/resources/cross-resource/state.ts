/** What the CSE keeps with a crossResourceSubscription. */
import { type CrossResourceSubscription, OneM2MError, quote, Status } from '#core';
import type { StoredResource } from '#store';
import type { Author } from '../../actions/author.js';
import type { Asker } from '../../notifications/outbox.js';

export type Stored = StoredResource<CrossResourceSubscription>;

/** A subscription that reports to it. */
export interface Source {
  /** The CSE-ID of its host. */
  readonly host: string;
  readonly ri: string;
  readonly rn: string;
  /** It was made for an entry of `rrat`, and goes when the crossResourceSubscription does. */
  readonly isMade: boolean;
}

interface State extends Asker {
  readonly author: Author;
  readonly sources: readonly Source[];
  /** It only holds the place while other CSEs are asked, and goes without a word. */
  readonly isProvisional?: boolean;
  /** When the first periodic window began. */
  readonly origin: number;
  /** When the present window is to be judged. Absent while nothing could come of that. */
  readonly closesAt?: number;
  /** The places in `sources` of those that have had an event in the window. */
  readonly seen?: readonly number[];
}

export function stateOf({ state }: Pick<Stored, 'state'>): State {
  return state as unknown as State;
}

export function withState<R extends Pick<Stored, 'state'>>(resource: R, change: Partial<State>): R {
  return { ...resource, state: { ...resource.state, ...change } };
}

export const addressOfSource = ({ host, ri }: Source): string => `${host}/${ri}`;

export function cannotWatch(target: string, cause: string): OneM2MError {
  return new OneM2MError(Status.crossResourceOperationFailure, `${quote(target)} cannot be watched: ${cause}`);
}
