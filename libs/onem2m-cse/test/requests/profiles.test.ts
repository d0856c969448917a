import { describe, expect, test } from 'vitest';
import { completeSettings, readSettings } from '#runtime';
import { deadUrl, receiver } from '#testing/receiver.js';
import { allSettings, cseSettings } from '../../src/settings.js';
import { clientOf, policy, testCse } from '../support/cse.js';
import { AE, securedCse } from '../support/secured.js';

const flags = (args: string[], environment = {}) =>
  readSettings({ name: 'cse', description: '', settings: cseSettings }, args, environment);

describe('a profile', () => {
  test('takes the place of defaults, and whatever is given wins', () => {
    expect(flags(['--profile', 'Mobius'])).toMatchObject({ port: 7579, cseName: 'Mobius', mqttPort: 1883 });
    expect(flags(['--profile', 'mobius', '--port', '8080'], { ONEM2M_ALLOW_ALL: 'false' })).toMatchObject({
      port: 8080,
      allowAll: false,
      structuredSur: true,
    });
    expect(flags(['--mqtt', 'mqtt://127.0.0.1'], { ONEM2M_PROFILE: 'mobius' }).mqttPort).toBeUndefined();
    expect(completeSettings(allSettings, { profile: 'om2m', registrar: ['http://127.0.0.1:1'] })).toMatchObject({
      cseName: 'mn-name',
      registrarName: 'in-name',
    });
    expect(() => flags(['--profile', 'acme'])).toThrow('--profile must be one of strict, mobius, om2m, not "acme"');
  });

  test.each(['mobius', 'om2m'])('%s is refused together with credentials', async (profile) => {
    await expect(securedCse({ profile })).rejects.toThrow(`--profile ${profile} trusts every originator`);
  });
});

describe.each([
  { profile: undefined, own: [2000, 2001, 2004], absent: 2000, unheard: 5204 },
  { profile: 'strict', own: [4103, 4103, 4103], absent: 4004, unheard: 2001 },
])('under the profile $profile', ({ profile, own, absent, unheard }) => {
  test(`an AE whose acpi gives it nothing gets ${own} on its own resource`, async () => {
    const { admin, register } = await testCse({ profile });
    const { ri } = await admin.make('-', 'acp', policy(['Cother'], 63));
    const lamp = await register('lamp', { acpi: [ri] });
    const replies = [await lamp.get('Clamp'), await lamp.create('Clamp', 'cnt')];
    replies.push(await lamp.update('Clamp', 'ae', { acpi: null }));
    expect(replies.map(({ rsc }) => rsc)).toEqual(own);
    expect((await (await register('free')).get('Cfree')).rsc).toBe(2000);
  });

  test(`a retrieve of an absent attribute gets ${absent}`, async () => {
    const lamp = await (await testCse({ profile })).register('lamp');
    expect((await lamp.get('Clamp?atrl=lbl')).rsc).toBe(absent);
    expect((await lamp.get('Clamp?atrl=lbl+rn')).value).toEqual({ rn: 'lamp' });
  });

  test(`a URL where nobody listens gets ${unheard} in Release 3, and is verified from Release 4 on`, async () => {
    const lamp = await (await testCse({ profile })).register('lamp');
    const nu = [await deadUrl()];
    expect((await lamp.create('Clamp', 'sub', { nu })).rsc).toBe(unheard);
    for (const rvi of ['4', '5'])
      expect((await lamp.create('Clamp', 'sub', { nu }, { 'X-M2M-RVI': rvi })).rsc).toBe(5204);
  });
});

test('an unverified URL is notified, and one that the guard denies is still refused at once', async () => {
  const lamp = await (await testCse({ profile: 'strict', denyTarget: '127.0.0.2' })).register('lamp');
  const { url, received, take } = await receiver();
  await lamp.make('Clamp', 'sub', { nu: [url] });
  await lamp.update('Clamp', 'ae', { lbl: ['on'] });
  expect(await take(1)).toEqual(received);
  const denied = await lamp.create('Clamp', 'sub', { nu: [url.replace('127.0.0.1', '127.0.0.2')] });
  expect([denied.rsc, denied.value]).toEqual([5204, expect.stringContaining('--deny-target')]);
});

test("with credentials, an era request's MQTT URL goes unverified for the originator's own topic alone", async () => {
  const cse = await securedCse({ mqttPort: 0, requestTimeout: 200 });
  const { token, make } = await cse.holder('Slamp');
  await make('-', 'ae', { rn: 'lamp', ...AE });
  const lamp = clientOf(cse.url, 'Slamp', { Authorization: `Bearer ${token}`, 'X-M2M-RVI': undefined });
  const broker = cse.urls.find((url) => url.startsWith('mqtt'));
  expect((await lamp.create('Slamp', 'sub', { nu: [`${broker}/Slamp?ct=json`] })).rsc).toBe(2001);
  expect((await lamp.create('Slamp', 'sub', { nu: [`${broker}/Sother?ct=json`] })).rsc).toBe(5204);
});

test('a request of Release 5 is served as one of Release 4, and a later one is refused', async () => {
  const { admin } = await testCse();
  const { headers, value } = await admin.get('-', { 'X-M2M-RVI': '5' });
  expect([headers.get('x-m2m-rvi'), value.srv, value.ctm]).toEqual(['5', ['2a', '3', '4', '5'], expect.any(String)]);
  expect((await admin.get('-', { 'X-M2M-RVI': '6' })).rsc).toBe(4001);
});
