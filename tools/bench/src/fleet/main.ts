// Runs whole homes in one process: each has an MN-CSE behind NAT, a gateway application, lights and a phone.
import { readFileSync } from 'node:fs';
import { startCse } from 'onem2m-kit/cse';
import { repeat } from '../load.js';
import { startCopy } from './applications.js';
import type { HomePlan, RunningHome } from './fleet.js';

const REPORT_EVERY = 100;

const [planFile = ''] = process.argv.slice(2);
const plans = JSON.parse(readFileSync(planFile, 'utf8')) as HomePlan[];
process.on('disconnect', () => process.exit());

const homes: RunningHome[] = [];
let started = 0;
await repeat(plans.length, 8, async (index) => {
  const { id, cloud, uplink, tlsCa, token, phoneToken, lights: count } = plans[index] as HomePlan;
  const logLevel = 'error';
  const link = { registrar: uplink, behindNat: true, tlsCa, token };
  const { url } = await startCse({ ...link, port: 0, cseId: id, cseName: 'home', store: `${id}.json`, logLevel });
  const flags = { cse: url, data: id, logLevel };
  await (await startCopy('gateway-ae', { ...flags, allow: [`C${id}_phone`] })).whenReady();
  const lights = await Promise.all(
    Array.from({ length: count }, (_, n) => startCopy('light-ae1', { ...flags, name: `light${n}`, port: 0 })),
  );
  const atCloud = { cse: cloud, tlsCa, token: phoneToken, name: `${id}_phone`, port: 0 };
  const phone = await startCopy('smartphone-ae', { ...flags, ...atCloud });
  await Promise.all([phone, ...lights].map((app) => app.whenReady()));
  homes[index] = { phone: phone.url ?? '', lights: lights.map((light) => light.url ?? '') };
  if (++started % REPORT_EVERY === 0)
    console.error(`homes: ${started} of ${plans.length} started in process ${process.pid}`);
});
console.log(`started ${JSON.stringify(homes)}`);
