/** `onem2m simulator`: the devices of `onem2m demo --house`. */
import { type Application, runApp } from 'onem2m-kit/ae';
import { Label } from 'onem2m-kit/home-lighting';
import { furnish } from './furnish.js';
import { House } from './house.js';

const house = new House();

async function start(ae: Application): Promise<void> {
  await house.devices.start(ae);
  ae.web.router.put('/devices/:id', async (context) => {
    await house.touch(context.params.id ?? '', (await ae.web.readJson(context)).action);
    context.status = 204;
  });
}

const app = {
  name: 'simulator_ae',
  appId: 'Ncom.example.simulator',
  description: 'Runs a house of simulated devices, and gives a new home their rooms, scenes and rules',
  port: 8085,
  labels: [Label.device],
};

await runApp({ ...app, start }, async (ae) => {
  await house.devices.setUp(ae);
  await house.measure(ae);
  await furnish(ae, house);
});
