import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type RawClient, rawClient, registerAe } from '#testing/raw-client.js';
import { type Home, Sandbox, startHome } from '../support/index.js';

const HOME = '/~/mn-cse/home_gateway';
const LIGHT = `${HOME}/light_ae1/light`;
const GROUP = `${HOME}/gateway_ae/containers_grp`;
const refused = { status: 403, rsc: 4103, body: { 'm2m:dbg': expect.any(String) } };

const sandbox = new Sandbox();
let home: Home;
let phone: RawClient;
let lightId: string;

beforeAll(async () => {
  home = await startHome(sandbox);
  phone = rawClient(home.inCse, 'Csmartphone_ae');
  lightId = (await phone(LIGHT)).body['m2m:cnt'].ri;
});
afterAll(() => sandbox.close());

const discoverLights = `${HOME}?fu=1&ty=3+4+9+23`;
// The IN-CSE forwards for its registered AEs only. A discovery that arrives lists what the stranger may see.
const strangers: [who: string, arrives: boolean, enter: () => RawClient | Promise<RawClient>][] = [
  ['unregistered, at the MN-CSE', true, () => rawClient(home.mnCse, 'Cnobody')],
  ['unregistered, at the MN-CSE, without a release', true, () => rawClient(home.mnCse, 'Cnobody', null)],
  ['unregistered, through the IN-CSE', false, () => rawClient(home.inCse, 'Cnobody')],
  ['unregistered, through the IN-CSE, without a release', false, () => rawClient(home.inCse, 'Cnobody', null)],
  ["with the phone's name at the MN-CSE", true, () => rawClient(home.mnCse, 'Csmartphone_ae')],
  ['registered at the MN-CSE', true, () => registerAe(home.mnCse, 'home_gateway', 'neighbour')],
  ['registered at the IN-CSE', true, () => registerAe(home.inCse, 'server', 'passerby')],
  ["registered with a light's name at the IN-CSE", true, () => registerAe(home.inCse, 'server', 'light_ae1')],
];

test('the phone can read and discover what strangers are refused below', async () => {
  expect((await phone(`${LIGHT}/la`)).body).toMatchObject({ 'm2m:cin': { con: 'OFF' } });
  expect((await phone(`${GROUP}/fopt/la`)).body['m2m:agr']['m2m:rsp']).toMatchObject([{ rsc: 2000 }, { rsc: 2000 }]);
  expect((await phone(discoverLights)).body['m2m:uril']).toContainEqual(expect.stringMatching(/light_ae1\/light$/));
});

describe.each(strangers)('a stranger %s', (_, arrives, enter) => {
  let stranger: RawClient;
  beforeAll(async () => {
    stranger = await enter();
  });

  test('cannot read a light', async () => {
    for (const path of [LIGHT, `${LIGHT}/la`, `${LIGHT}/ol`, `/~/mn-cse/${lightId}/la`, `${GROUP}/fopt/la`]) {
      expect(await stranger(path), path).toEqual(refused);
    }
  });

  test('cannot switch a light', async () => {
    const before = await phone(`${GROUP}/fopt`);
    for (const path of [LIGHT, `/~/mn-cse/${lightId}`, `${GROUP}/fopt`]) {
      expect(await stranger(path, { ty: 4, body: { 'm2m:cin': { con: 'ON' } } }), path).toEqual(refused);
    }
    expect(await stranger(`${LIGHT}/la`, { method: 'DELETE' })).toEqual(refused);
    const containers = (answer: any) => answer.body['m2m:agr']['m2m:rsp'].map((member: any) => member.pc['m2m:cnt']);
    expect(containers(await phone(`${GROUP}/fopt`))).toEqual(containers(before));
    for (const light of home.lights) expect(await light.health()).toMatchObject({ light: 'OFF' });
  });

  test('cannot discover a light', async () => {
    // A home that admits every phone shows them all where to ask.
    const found = { status: 200, rsc: 2000, body: { 'm2m:uril': [expect.stringMatching(/\/gateway_ae\/arrivals$/)] } };
    expect(await stranger(discoverLights)).toEqual(arrives ? found : refused);
  });
});
