import { setTimeout as sleep } from 'node:timers/promises';

/** Thrown by a condition that can no longer come true, so that the wait ends at once. */
export class Hopeless extends Error {}

/** Resolves with the condition's first truthy result. A condition that throws is tried again. */
export async function until<T>(
  what: string | (() => string),
  condition: () => T | Promise<T>,
  timeoutMs = 45_000,
): Promise<NonNullable<T>> {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    let cause: unknown;
    try {
      const result = await condition();
      if (result) return result;
    } catch (error) {
      if (error instanceof Hopeless) throw error;
      cause = error;
    }
    if (Date.now() > deadline) {
      throw new Error(`Timed out waiting for ${typeof what === 'string' ? what : what()}`, { cause });
    }
    await sleep(25);
  }
}
