import { expect, test } from 'vitest';
import type { Store } from '#store';
import { open, scratch } from '#store/test/support.js';
import { policy, testCse } from '../support/cse.js';

/** Calls of the timers and the dispatcher, which no request waits for. */
const UNCOUNTED = ['due', 'queues', 'publish'];

test('whichever call to the store fails, the answer is 5000: never 4004, 4103 or an empty success', async () => {
  const real = await open(scratch('store.db'));
  let callsLeft = Infinity;
  const failing = <T extends object>(session: T): T =>
    new Proxy(session, {
      get:
        (target: any, name: string) =>
        (...values: unknown[]) =>
          !UNCOUNTED.includes(name) && callsLeft-- === 0
            ? Promise.reject(new Error('disk error'))
            : target[name](...values),
    });
  const store: Store = Object.assign(Object.create(real), {
    read: (work: any) => real.read((reader) => work(failing(reader))),
    transact: (work: any) => real.transact((transaction) => work(failing(transaction))),
  });
  const cse = await testCse({}, { store });
  const [owner, guest] = [await cse.register('owner'), await cse.register('guest')];
  const acpi = [(await owner.make('Cowner', 'acp', policy(['Cowner', 'Cguest'], 63, 'Cowner'))).ri];
  const { ri } = await owner.make('Cowner', 'cnt', { rn: 'log', acpi, mni: 1, lbl: ['x'] });
  await owner.make(ri, 'cin', { con: 'first' });

  const requests = {
    register: () => cse.as('Cnew').create('server', 'ae', { rn: 'new', api: 'Ntest', rr: false, srv: ['3'] }),
    create: () => guest.create('server/owner/log', 'cin', { rn: 'second', con: 'second' }),
    retrieve: () => guest.get(`${ri}/la`),
    children: () => guest.get(`${ri}?rcn=4`),
    discover: () => guest.get('server?fu=1&lbl=x'),
    update: () => guest.update(ri, 'cnt', { lbl: ['y'] }),
    group: () => owner.create('Cowner', 'grp', { mt: 3, mnm: 5, mid: [ri] }),
    delete: () => guest.delete(ri),
  };
  for (const [name, send] of Object.entries(requests)) {
    for (let call = 0; ; call++) {
      callsLeft = call;
      const { rsc, text } = await send();
      if (callsLeft >= 0) {
        expect([call > 0, rsc < 3000], `${name}: ${text}`).toEqual([true, true]);
        break;
      }
      expect(rsc, `${name} with call ${call} failing: ${text}`).toBe(5000);
    }
  }
});
