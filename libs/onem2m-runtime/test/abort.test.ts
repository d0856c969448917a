import { getEventListeners } from 'node:events';
import { expect, test } from 'vitest';
import { pause, systemClock } from '../src/clock.js';
import { Wakeup } from '../src/wakeup.js';

test('any number of waits share one listener of their signal, and all end when it aborts', async () => {
  const stopping = new AbortController();
  const waits = Array.from({ length: 100 }, () => [
    pause(systemClock, Infinity, stopping.signal),
    new Wakeup().wait(systemClock, Infinity, stopping.signal),
  ]).flat();
  expect(getEventListeners(stopping.signal, 'abort')).toHaveLength(1);
  stopping.abort();
  expect(await Promise.all(waits)).toHaveLength(200);
});
