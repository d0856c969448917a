// A CSE whose clock can skip, a gateway, and an application that holds devices, all inside the test's process.
import { startApp } from 'onem2m-kit/ae';
import { Home, HomeRules, keepDevices, keepRules, Label, type Rule } from 'onem2m-kit/home-lighting';
import { expect, onTestFinished } from 'vitest';
import { standardModel } from '#core';
import { skippingClock } from '#cse/test/support/clock.js';
import { policy, scratchFolder, testCse } from '#cse/test/support/cse.js';

export const acpi = ['server/gateway_acp'];
export const RULES = 'server/gateway_ae/rules';
export const at = (name: string) => `server/things/${name}`;

const MODULES = {
  lamp: ['cod:devLt', 'cod:binSh', { state: false }],
  heater: ['hd:deAHr', 'hd:binSh', { powSe: false }],
  motion: ['cod:deGSr', 'cod:motSr', { alarm: false }],
  thermometer: ['cod:devTr', 'cod:tempe', { curT0: 20 }],
} as const;
type Kind = keyof typeof MODULES;
/** A device is named after its kind, with any number after it. */
const kindOf = (name: string) => name.replace(/\d+$/, '') as Kind;

export async function homeWith(devices: string[], options: Record<string, unknown> = {}) {
  const clock = skippingClock();
  const data = scratchFolder();
  const cse = await testCse(options, { clock });
  const start = async (name: string, setUp?: Parameters<typeof startApp>[1]) => {
    const settings = { cse: cse.url, data, logLevel: 'silent' } as const;
    const app = await startApp({ name, appId: 'Ntest', port: 0 }, setUp, settings);
    onTestFinished(() => app.stop());
    await app.whenReady();
    return app;
  };
  let survey: () => void;
  const startGateway = () =>
    start('gateway_ae', async (ae) => {
      await ae.ensure('m2m:acp', '-', { rn: 'gateway_acp', ...policy([ae.id, 'Cphone', 'Cthings'], 63, ae.id) });
      await ae.linkPolicies(acpi);
      await ae.ensure('m2m:grp', ae.address, { rn: 'containers_grp', acpi, lbl: [Label.group], mnm: 9, mid: [] });
      ({ survey } = keepDevices(ae, keepRules(ae)));
    });
  const gateway = await startGateway();
  const things = await cse.register('things', { acpi, lbl: [Label.device] });
  const { ae } = await start('phone');
  const [layout, rules] = [new Home(ae), new HomeRules(ae, '-/gateway_ae')];

  const flex = (parent: string, root: string, attributes: object) =>
    things.make(parent, root, { cnd: standardModel.resource(root)!.specialization, acpi, ...attributes });
  const isShown = async (name: string) => {
    await layout.read();
    return layout.view().devices.some(({ id, modules }) => id.includes(at(name)) && modules.length > 0);
  };
  const add = async (name: string) => {
    if (name === 'guide') {
      await things.make('Cthings', 'cnt', { rn: name, acpi, lbl: [Label.light] });
      await things.make(at(name), 'cin', { con: 'OFF' });
      await gateway.ae.update('m2m:grp', '-/gateway_ae/containers_grp', { mid: [at(name)] });
    } else {
      const [device, module, values] = MODULES[kindOf(name)];
      await flex('Cthings', device, { rn: name });
      await flex(at(name), module, { rn: 'module', ...values });
    }
    survey();
    await expect.poll(() => isShown(name)).toBe(true);
  };
  for (const name of devices) await add(name);

  const actions = async () => {
    const query = { types: [65], limit: 1000 };
    return (await cse.cse.store.read(async (store) => store.descendants({ below: (await store.at(''))!, ...query })))
      .resources as any[];
  };
  /** Waits until the CSE has done all that is due or under way, so that what has not happened will not. */
  const settled = async () => {
    const isBusy = ({ dueAt = Infinity, state }: any) => dueAt <= clock.now() + 500 || state?.overdue;
    await expect.poll(async () => (await actions()).some(isBusy)).toBe(false);
  };
  const status = async (id: string) =>
    (await rules.read().catch(() => undefined))?.rules.find((each) => each.id === id);
  const ready = async (id: string) => {
    await expect.poll(() => status(id)).toMatchObject({ isPending: false });
    return id;
  };
  await expect.poll(() => rules.read()).toBeDefined();

  return {
    ...{ cse, clock, gateway, startGateway, things, layout, rules, add, actions, settled, status, ready },
    /** Saves a rule, and waits until the gateway has dealt with it. */
    install: async (rule: Rule, id?: string) => ready(await rules.save(rule, id)),
    async room(name: string, members: string[]) {
      const room = await layout.addRoom(name);
      for (const member of members) await layout.editDevice(at(member), { room });
      return room;
    },
    async remove(name: string) {
      await things.delete(at(name));
      survey();
    },
    /** Sets a device's one value, as the device or a person would. */
    async set(name: string, value: boolean | number) {
      const [, root, values] = MODULES[kindOf(name)];
      expect((await things.update(`${at(name)}/module`, root, { [Object.keys(values)[0]!]: value })).rsc).toBe(2004);
      await settled();
    },
    async isOn(name: string) {
      if (name === 'guide') return (await things.get(`${at(name)}/la`)).value.con === 'ON';
      const { state, powSe } = (await things.get(`${at(name)}/module`)).value;
      return state ?? powSe;
    },
    async skip(seconds: number) {
      clock.skip(seconds * 1000);
      await settled();
    },
    async skipTo(time: string) {
      clock.skip(Date.parse(time) - clock.now());
      await settled();
    },
  };
}

export const motionIn = (place: string) => ({ place, reading: 'motionSensor.alarm', is: true });
export const colderThan = (below: number, place = at('thermometer')) => ({
  place,
  reading: 'temperature.currentTemperature',
  below,
});
export const EVERY_DAY = [0, 1, 2, 3, 4, 5, 6];
