import { setTimeout } from 'node:timers/promises';
import type { Application } from 'onem2m-kit/ae';
import { Permission, ResourceType } from 'onem2m-kit/core';
import { type DeviceKeeper, keepDevices, keepRules, Label, Name } from 'onem2m-kit/home-lighting';
import { admitsAnyPhone, admitted, type Gateway } from './admission.js';
import { followArrivals, lightFollower } from './changes.js';
import { discoverIds } from './discovery.js';
import type { Phones } from './phones.js';

/** The safety net under the notifications: a discovery that comes soon after the start, and then ever more seldom. */
const FIRST_LOOK_MS = 200;
const RAREST_LOOK_MS = 90_000;
const LONGEST_WAIT_FOR_CLOUD_MS = 1000;
const MIN_GROUP_CAPACITY = 100;

const acpi = [`-/${Name.policy}`];

/** 8.7.3: every light and admitted phone may use the lights; only the gateway may change who they are. */
async function keepPolicy(ae: Application, users: readonly string[]): Promise<void> {
  await ae.ensure('m2m:acp', '-', {
    rn: Name.policy,
    lbl: [Label.presence],
    pv: { acr: [{ acor: [...new Set([ae.id, ...users])], acop: Permission.all }] },
    pvs: { acr: [{ acor: [ae.id], acop: Permission.all }] },
  });
}

/** 8.7.7 and 7.2.3: the group's members are the light containers that discovery finds. */
async function keepGroup(ae: Application): Promise<number> {
  const mid = await discoverIds(ae, '-', ResourceType.container, Label.light);
  const mnm = Math.max(MIN_GROUP_CAPACITY, mid.length);
  const group = { rn: Name.group, acpi, lbl: [Label.group], mt: ResourceType.container, mnm, mid };
  await ae.ensure('m2m:grp', ae.address, group);
  return mid.length;
}

export async function keepHome(ae: Gateway, cloud: Phones): Promise<void> {
  let lastSummary = '';
  let lookAgain = (): void => undefined;
  let devices: DeviceKeeper | undefined = undefined;
  let joined: string[] = [];
  const follow = lightFollower(ae, () => {
    lookAgain();
    devices?.survey();
  });
  const look = async (): Promise<void> => {
    joined = await discoverIds(ae, '-', ResourceType.ae, Label.light, Label.device);
    const phones = [...admitted(ae, await discoverIds(ae, '-', ResourceType.ae, Label.phone)), ...cloud.ids];
    await keepPolicy(ae, [...joined, ...phones]);
    await follow(joined);
    const summary = { lights: joined.length, phones: [...new Set(phones)], members: await keepGroup(ae) };
    if (JSON.stringify(summary) !== lastSummary) ae.log.info(summary, 'updated the policy and the group');
    lastSummary = JSON.stringify(summary);
    devices?.admit(joined);
  };

  // 7.2.1: the phones first. A cloud that hangs must not hold up the home, so it has a task of its own.
  const first = cloud.refresh(ae, false);
  await Promise.race([first, setTimeout(LONGEST_WAIT_FOR_CLOUD_MS)]);
  await look();
  // 8.7.4.3: the gateway's AE links the policy too, now that it exists.
  await ae.linkPolicies(acpi);
  devices = keepDevices(ae, keepRules(ae));
  devices.admit(joined);

  // From here on it follows changes. The SDK also checks at once when a light links the policy.
  lookAgain = ae.onCheck(look);
  void first.then(lookAgain, () => undefined);
  const askCloud = ae.onCheck(async ({ isRoutine }) => {
    if (await cloud.refresh(ae, isRoutine)) lookAgain();
  });
  const lookEverywhere = (): void => {
    lookAgain();
    if (admitsAnyPhone(ae)) askCloud();
  };
  if (admitsAnyPhone(ae)) await followArrivals(ae, lookEverywhere);
  let [rest, lastSeen] = [FIRST_LOOK_MS, ''];
  const glance = async (): Promise<void> => {
    if (admitsAnyPhone(ae)) askCloud();
    const lbl = [Label.light, Label.device, Label.phone];
    const seen = (await ae.discover('-', { lbl }, { unstructured: true })).sort().join();
    if (seen !== lastSeen) lookAgain();
    lastSeen = seen;
  };
  ae.every(() => (rest = Math.min(2 * rest, RAREST_LOOK_MS)) * (0.5 + Math.random() / 2), glance);
}
