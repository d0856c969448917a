import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Label, Name } from 'onem2m-kit/home-lighting';
import { testBed, until } from './support.mjs';

test('a new light joins the group, and a phone may read it', async (t) => {
  const bed = await testBed(t);
  const [phone] = await Promise.all([bed.client([Label.phone]), bed.app('--name', 'hub'), bed.demoApp('light-ae1')]);

  const light = await until('the light', () => phone.retrieve('m2m:cnt', '-/light_ae1/light'));
  const member = await until('a member', async () => (await phone.retrieve('m2m:grp', `-/hub/${Name.group}`)).mid[0]);
  assert.equal(member.split('/').at(-1), light.ri);
});
