import { expect } from 'vitest';
import { skippingClock } from '../support/clock.js';
import { testCse } from '../support/cse.js';

export const MOTION = '-/app/motion';
export const LAMP = '-/app/lamp';

/** The attributes of an action that writes `con` into a container. */
export function writing(con: string, to = LAMP, request: object = {}) {
  return {
    evm: 3,
    orc: to,
    apv: { op: 1, to, fr: 'Capp', rqi: 'rule', ty: 4, pc: { 'm2m:cin': { con } }, ...request },
  };
}

export const when = (thld: unknown, optr = 1, container = MOTION) => ({
  sri: `${container}/la`,
  evc: { sbjt: 'con', optr, thld },
});

/** A CSE whose clock can skip, and the AE `Capp` with the containers `motion` and `lamp`. */
export async function home(options: Record<string, unknown> = {}) {
  const clock = skippingClock();
  const cse = await testCse(options, { clock });
  const app = await cse.register('app');
  for (const rn of ['motion', 'lamp']) await app.make('Capp', 'cnt', { rn });
  const contents = async (container = LAMP, client = app) =>
    ((await client.get(`${container}?rcn=4&ty=4`)).value['m2m:cin'] ?? []).map(({ con }: any) => con);
  return {
    cse,
    app,
    clock,
    contents,
    sense: (con: unknown) => app.make(MOTION, 'cin', { con }),
    result: async (action: { ri: string }) => (await app.get(action.ri)).value.air,
    skipTo: (time: string) => clock.skip(Date.parse(time) - clock.now()),
    /** Waits until the CSE has done all that is due or under way, so that what has not happened will not. */
    async settled() {
      const isBusy = () =>
        cse.cse.store.read(async (store) => {
          const { resources } = await store.descendants({ below: (await store.at(''))!, types: [65], limit: 100 });
          return resources.some(({ dueAt = Infinity, state }) => dueAt <= clock.now() + 500 || state?.overdue);
        });
      await expect.poll(isBusy, { interval: 10 }).toBe(false);
    },
  };
}
