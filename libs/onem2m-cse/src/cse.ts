import type { CseIdentity, Model, RequestPrimitive, ResponsePrimitive } from '#core';
import type { Arrival, Clock, Logger, RequestHandler, SendOptions } from '#runtime';
import type { Store } from '#store';
import type { Quotas } from './quotas/quotas.js';
import type { Security } from './security/security.js';
import type { CseSettings } from './settings.js';
import type { Behaviour } from './tree/behaviour.js';
import type { TreeListener } from './tree/listeners.js';

/** One request and its answer, as this CSE saw it. */
export type Exchange = {
  readonly request: RequestPrimitive;
  /** For a request that got no answer, the error that stands in for one. */
  readonly response: ResponsePrimitive;
  /** Milliseconds since 1970, with a fraction. */
  readonly started: number;
  readonly durationMs: number;
} & (
  | { readonly direction: 'in'; readonly arrival: Arrival }
  | { readonly direction: 'out'; readonly url: string; readonly options: SendOptions }
);

/** What the parts of a running CSE share. */
export interface Cse extends CseIdentity {
  readonly settings: CseSettings;
  /** The CSEBase's resource ID. */
  readonly baseId: string;
  /** The registrar's CSE-ID. An IN-CSE has none. */
  readonly registrarId?: string;
  /** In canonical form. */
  readonly admin?: string;
  readonly security: Security;
  /** Absent unless one is set. */
  readonly quotas?: Quotas;
  readonly model: Model;
  readonly behaviours: ReadonlyMap<number, Behaviour>;
  /** Told of what happens in the resource tree. */
  readonly listeners: readonly TreeListener[];
  readonly store: Store;
  readonly clock: Clock;
  readonly log: Logger;
  /** Aborts when the CSE begins to stop. */
  readonly stopping: AbortSignal;
  /** Told of every exchange. While the set is empty, nothing is recorded. */
  readonly observers: Set<(exchange: Exchange) => void>;
  /** Told of each request that came over a binding, at far less cost than an observer. */
  meter?: (request: RequestPrimitive, response: ResponsePrimitive, durationMs: number) => void;
  /** The pipeline's entrance, for bindings and for requests that re-enter. */
  readonly handle: RequestHandler;
  /** Whether a binding here sends to URLs of this scheme, such as `http`. */
  speaks(scheme: string): boolean;
  /** Sends over the binding that the URL's scheme names. Fails as `Sender.send` does. */
  send(url: string, request: RequestPrimitive, options: SendOptions): Promise<ResponsePrimitive>;
}
