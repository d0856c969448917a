// Runs many real MN-CSEs in one process, each with its own port and store, registered with one IN-CSE.
import { startCse } from 'onem2m-kit/cse';
import { repeat } from './load.js';
import { until } from './processes.js';
import { Tenant } from './tenant.js';

const [registrar = '', count = '', phone = '', run = ''] = process.argv.slice(2);
process.on('disconnect', () => process.exit());

await repeat(Number(count), 16, async (index) => {
  const cseId = `${run}-${index}`;
  const { url } = await startCse({
    port: 0,
    cseId,
    cseName: 'home',
    store: `${cseId}.json`,
    registrar,
    logLevel: 'error',
  });
  const light = await Tenant.register({ label: cseId, url, base: 'home' }, [phone], 'light');
  await light.write(await light.container('state'), 'ON');
  await until(`${cseId} to register`, async () =>
    /"registered":true/.test(await (await fetch(`${url}/health`)).text()),
  );
});
console.log('all registered');
