// A sensor: stores a number at intervals.
import { freemem, totalmem } from 'node:os';
import { type ContainerHandle, runApp, setting } from 'onem2m-kit/ae';
import { Permission } from 'onem2m-kit/core';
import { Label, Name } from 'onem2m-kit/home-lighting';

/** The percentage of memory in use. Read your hardware here. */
function measure(): number {
  return Math.round(1000 * (1 - freemem() / totalmem())) / 10;
}

const app = {
  name: '{{name}}',
  appId: 'Ncom.example.sensor',
  labels: [Label.device],
  settings: { interval: setting.integer('Seconds between readings', 5, { min: 1 }) },
};

await runApp(app, async (ae) => {
  // The sensor's own policy lets it write, and the CSE's lets other applications read.
  const rules = { acr: [{ acor: [ae.id], acop: Permission.all }] };
  const own = await ae.ensure('m2m:acp', ae.address, { rn: 'own_acp', pv: rules, pvs: rules });
  const alone = [own.ri, ...(ae.cse.acpi ?? [])];
  // Under the gateway's policy as well, it shows on the home's phones. A bare CSE has no such policy.
  const atHome = [...alone, `-/${Name.policy}`];
  let acpi = atHome;
  const link = async (): Promise<ContainerHandle> => {
    acpi = await ae.linkPolicies(atHome).then(
      () => atHome,
      () => ae.linkPolicies(alone).then(() => alone),
    );
    return ae.container('readings', { acpi, mni: 100 });
  };
  const readings = await link();
  // A gateway may come later.
  ae.onCheck(() => acpi === alone && link());

  const report = async (): Promise<void> => {
    const value = measure();
    await readings.write(String(value));
    ae.log.info({ value }, 'reported');
  };
  await report();
  ae.every(ae.settings.interval * 1000, report);
});
