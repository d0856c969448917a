import { Wakeup } from '#runtime';
import { perCse } from './per-cse.js';

/** Ends the timers' rest, since a write may have made something due sooner. */
export const alarmOf = perCse(() => new Wakeup());
