import { expect, test } from 'vitest';
import { csr } from '../support/neighbours.js';
import { AE, securedCse } from '../support/secured.js';

test("a tenant is not told that another's node is asleep", async () => {
  const cloud = await securedCse();
  const phone = await cloud.holder('Cphone');
  await phone.make('-', 'ae', AE);
  await cloud.admin.make('-', 'csr', csr('/cabin'));
  const awake = await phone.get('/cabin/-');

  const { ri } = await cloud.admin.make('-', 'nod', { ni: 'n' });
  await cloud.admin.make(ri, 'sch', { se: { sce: ['0 0 0 1 1 * 2999'] } });
  await cloud.admin.update('cabin', 'csr', { nl: ri });
  expect((await cloud.admin.get('/cabin/-')).value).toContain('schedule');
  expect(await phone.get('/cabin/-')).toMatchObject({ rsc: 5103, value: awake.value });
});
