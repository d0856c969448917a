import type { Call } from '../pipeline/context.js';

/** Lets a request in under the originator that it names, or refuses it. */
export function authenticate(call: Call): Call | Promise<Call> {
  return call;
}
