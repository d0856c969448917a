import { OneM2MError } from '#core';

/** The status and message that `action` fails with. Anything but a `OneM2MError` fails the test. */
export function failureOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    if (error instanceof OneM2MError) return { status: error.status, message: error.message };
    throw error;
  }
  throw new Error('expected a failure');
}
