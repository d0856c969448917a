import { Status } from '#core';
import { hasStatus } from '../client.js';

/** No answer came, so nothing is known to be amiss with the resources. */
export function isOutage(error: unknown): boolean {
  return hasStatus(error, Status.targetNotReachable, Status.requestTimeout);
}

/** For the `catch` of a short cut: after any refusal, the long way tells what is wrong. */
export function unlessOutage(error: unknown): undefined {
  if (isOutage(error)) throw error;
  return undefined;
}
