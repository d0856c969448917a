import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startApp } from 'onem2m-kit/ae';
import { startCse } from 'onem2m-kit/cse';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from './fixtures.js';

const meter = {
  root: 'acme:meter',
  cnd: 'com.example.meter',
  namespace: 'https://example.com/xml',
  attributes: {
    sn: { type: 'string', required: true, fixed: true },
    kwh: { type: 'number' },
    on: { type: 'boolean' },
    volts: { type: 'integer', list: true },
  },
} as const;

test.each(['json', 'xml'] as const)('typed calls cover built-in and own specializations in %s', async (format) => {
  const data = temporaryFolder();
  const specializations = join(data, 'own.json');
  writeFileSync(specializations, JSON.stringify(meter));
  const cse = await startCse({
    port: 0,
    store: join(data, 'cse.json'),
    specializations,
    allowAll: true,
    logLevel: 'silent',
  });
  onTestFinished(() => cse.stop());
  const app = await startApp({ name: 'app', appId: 'Ntest', format }, undefined, {
    cse: cse.url,
    data,
    logLevel: 'silent',
  });
  onTestFinished(() => app.stop());
  await app.whenReady();
  const { ae } = app;

  const node = await ae.create('m2m:nod', '-', { ni: 'urn:n' });
  expect(await ae.create('m2m:bat', node.ri, { btl: 50, bts: 1 })).toMatchObject({ mgd: 1006, btl: 50 });
  const series = await ae.create('m2m:ts', ae.address, {});
  expect(await ae.create('m2m:tsi', series.ri, { dgt: -5, con: 'x' })).toMatchObject({ dgt: -5, cs: 1 });
  expect(await ae.create('hd:binSh', ae.address, { powSe: true })).toMatchObject({ powSe: true });

  const { ri, ...created } = await ae.create(meter, ae.address, { sn: '007', kwh: 1.5, volts: [230], lbl: ['a', 'b'] });
  expect(created).toMatchObject({ cnd: meter.cnd, ty: 28, sn: '007', kwh: 1.5, volts: [230], lbl: ['a', 'b'] });
  expect(await ae.update(meter, ri, { kwh: null })).not.toHaveProperty('kwh');
  const group = await ae.create('m2m:grp', ae.address, { mnm: 1, mid: [ri] });
  const changes = { on: true, volts: [1, 2] };
  expect(await ae.updateInGroup(meter, group.ri, changes)).toMatchObject([{ resource: changes }]);
  // @ts-expect-error sn is fixed
  await expect(ae.update(meter, ri, { sn: 'x' })).rejects.toThrow('fixed at creation');
  // @ts-expect-error sn is required
  await expect(ae.create(meter, ae.address, {})).rejects.toThrow('needs sn');
});
