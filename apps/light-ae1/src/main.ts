// The shortest light. For the same steps one by one, see light-ae2.
import { runApp } from 'onem2m-kit/ae';
import { Bulb, joinHome, Label, LIGHT_CONTAINER, virtualLamp } from 'onem2m-kit/home-lighting';

const bulb = new Bulb(virtualLamp());
const app = { name: 'light_ae1', appId: 'Ncom.example.lightApp1', port: 9091, labels: [Label.light] };

await runApp({ ...app, start: bulb.start }, async (ae) => {
  // Runs after every registration, so a gateway that lost its data gets this light back.
  await joinHome(ae);
  const light = await ae.container('light', { ...LIGHT_CONTAINER, initial: bulb.state });
  await light.follow('lightstate_sub1', (state) => bulb.show(state));
  bulb.onSwitch((state) => light.write(state));
});
