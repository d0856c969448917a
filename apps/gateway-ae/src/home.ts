import { setTimeout } from 'node:timers/promises';
import type { Application } from 'onem2m-kit/ae';
import { Permission, ResourceType } from 'onem2m-kit/core';
import { Label, Name } from 'onem2m-kit/home-lighting';
import { admitted, type Gateway } from './admission.js';
import { discoverIds } from './discovery.js';
import type { Phones } from './phones.js';

/** Changes come in bursts, as when a home starts, so the gateway looks more often just after one. */
const BUSY_MS = 200;
const BUSY_FOR_MS = 5000;
const IDLE_MS = 1000;
const LONGEST_WAIT_FOR_CLOUD_MS = 1000;
const MIN_GROUP_CAPACITY = 100;

const acpi = [`-/${Name.policy}`];

/** 8.7.3: every light and admitted phone may use the lights; only the gateway may change who they are. */
async function keepPolicy(ae: Gateway, cloudPhones: readonly string[]): Promise<object> {
  const lights = await discoverIds(ae, '-', ResourceType.ae, Label.light);
  const phones = admitted(ae, [...(await discoverIds(ae, '-', ResourceType.ae, Label.phone)), ...cloudPhones]);
  await ae.ensure('m2m:acp', '-', {
    rn: Name.policy,
    pv: { acr: [{ acor: [...new Set([ae.id, ...lights, ...phones])], acop: Permission.all }] },
    pvs: { acr: [{ acor: [ae.id], acop: Permission.all }] },
  });
  return { lights: lights.length, phones };
}

/** 8.7.7 and 7.2.3: the group's members are the light containers that discovery finds. */
async function keepGroup(ae: Application): Promise<object> {
  const mid = await discoverIds(ae, '-', ResourceType.container, Label.light);
  const mnm = Math.max(MIN_GROUP_CAPACITY, mid.length);
  const group = { rn: Name.group, acpi, lbl: [Label.group], mt: ResourceType.container, mnm, mid };
  await ae.ensure('m2m:grp', ae.address, group);
  return { members: mid.length };
}

export async function keepHome(ae: Gateway, phones: Phones): Promise<void> {
  let changedAt = Date.now();
  let lastSummary = '';
  const interval = (): number => (Date.now() - changedAt < BUSY_FOR_MS ? BUSY_MS : IDLE_MS);
  const keep = async (): Promise<void> => {
    const summary = { ...(await keepPolicy(ae, phones.ids)), ...(await keepGroup(ae)) };
    if (JSON.stringify(summary) === lastSummary) return;
    lastSummary = JSON.stringify(summary);
    changedAt = Date.now();
    ae.log.info(summary, 'updated the policy and the group');
  };

  // 7.2.1: the phones first. A cloud that hangs must not hold up the home, so it has a loop of its own.
  await Promise.race([phones.refresh(ae), setTimeout(LONGEST_WAIT_FOR_CLOUD_MS)]);
  ae.every(interval, () => phones.refresh(ae));
  await keep();
  // 8.7.4.3: the gateway's AE links the policy too, now that it exists.
  await ae.linkPolicies(acpi);
  ae.every(interval, keep);
}
