/** How services hear of requests that name no resource of theirs. They stand in the same list as other listeners. */
import type { StoredResource } from '#store';
import type { Outcome } from './behaviour.js';
import type { Call, Context } from './context.js';
import type { TreeListener } from './listeners.js';

export interface RequestListener extends TreeListener {
  /** A request is authenticated and not yet routed. A rejection refuses it; undefined spares it a turn of waiting. */
  onRequest?(call: Call): Promise<void> | undefined;
  /** A notification has found its target. An answer takes it over, with the duty to authorize it. */
  onNotify?(context: Context, target: StoredResource): Outcome | undefined;
}

/** Undefined when no listener has anything to do. */
export function tellRequest(call: Call): Promise<void> | undefined {
  let telling: Promise<void> | undefined;
  for (const listener of call.cse.listeners as readonly RequestListener[]) {
    if (listener.onRequest) telling = telling?.then(() => listener.onRequest?.(call)) ?? listener.onRequest(call);
  }
  return telling;
}

export function offerNotification(context: Context, target: StoredResource): Outcome | undefined {
  for (const listener of context.cse.listeners as readonly RequestListener[]) {
    const outcome = listener.onNotify?.(context, target);
    if (outcome) return outcome;
  }
  return undefined;
}
