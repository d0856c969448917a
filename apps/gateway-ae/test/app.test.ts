import { startApp } from 'onem2m-kit/ae';
import { startTestCse } from 'onem2m-kit/cse';
import { joinHome, Label, LIGHT_CONTAINER, Name } from 'onem2m-kit/home-lighting';
import { expect, onTestFinished, test } from 'vitest';
import { appBed } from '#testing/app.js';

test('a new light is admitted to the home, and joins the group', async () => {
  const cse = await startTestCse();
  onTestFinished(() => cse.stop());
  await appBed(import.meta.dirname, { cse: cse.url }).app({ name: 'hub', port: undefined });

  const definition = { name: 'lamp', appId: 'Ntest', labels: [Label.light] };
  const light = await startApp(definition, joinHome, { cse: cse.url, logLevel: 'silent' });
  onTestFinished(() => light.stop());
  await light.whenReady();
  const { ri } = await light.ae.create('m2m:cnt', light.ae.address, { rn: Name.container, ...LIGHT_CONTAINER });

  const members = async () => (await light.ae.retrieve('m2m:grp', `-/hub/${Name.group}`)).mid;
  await expect.poll(members).toEqual([expect.stringContaining(ri)]);
});
