import { homesOf } from '#testing/phone.js';
import type { Flags, TestProcess } from '#testing/process.js';
import type { Sandbox } from '#testing/sandbox.js';

export interface Cses {
  inCse: TestProcess;
  mnCse: TestProcess;
}

export interface Home extends Cses {
  gateway: TestProcess;
  lights: [TestProcess, TestProcess];
  phone: TestProcess;
}

/** Both CSEs, once the MN-CSE has registered. */
export async function startCses(sandbox: Sandbox, flags: Flags = {}): Promise<Cses> {
  const inCse = await sandbox.start('in-cse', { store: sandbox.path('in-cse.json'), ...flags });
  const mnCse = await sandbox.start('mn-cse', { store: sandbox.path('mn-cse.json'), registrar: inCse.url, ...flags });
  await mnCse.untilHealth((health) => health.registered);
  return { inCse, mnCse };
}

/** An application with its data in the sandbox. */
export function startApp(sandbox: Sandbox, app: string, cse: { url: string }, flags: Flags = {}): Promise<TestProcess> {
  return sandbox.start(app, { cse: cse.url, data: sandbox.folder, ...flags });
}

/** All six processes, once a switch on the phone would reach both lights. */
export async function startHome(sandbox: Sandbox, flags: { cses?: Flags; apps?: Flags } = {}): Promise<Home> {
  const { inCse, mnCse } = await startCses(sandbox, flags.cses);
  const [gateway, light1, light2, phone] = await Promise.all([
    startApp(sandbox, 'gateway-ae', mnCse, flags.apps),
    startApp(sandbox, 'light-ae1', mnCse, flags.apps),
    startApp(sandbox, 'light-ae2', mnCse, flags.apps),
    startApp(sandbox, 'smartphone-ae', inCse, flags.apps),
  ]);
  await Promise.all([light1, light2].map((light) => light.untilHealth((health) => health.ready)));
  await phone.until('both lights in the group', async () => {
    const [home] = await homesOf(phone);
    return home?.lights.filter((light: any) => light.grouped).length === 2;
  });
  return { inCse, mnCse, gateway, lights: [light1, light2], phone };
}
