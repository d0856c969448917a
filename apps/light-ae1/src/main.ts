// The shortest light. For the same steps one by one, see light-ae2.
import { runApp } from 'onem2m-kit/ae';
import { Bulb, isLightState, joinHome, Label, LAMP_SETTINGS, LIGHT_CONTAINER } from 'onem2m-kit/home-lighting';

// --lamp chooses the lamp. For hardware of your own: new Bulb({ read, write }).
const bulb = new Bulb();
const app = { name: 'light_ae1', appId: 'Ncom.example.lightApp1', port: 9091, labels: [Label.light] };

await runApp({ ...app, settings: LAMP_SETTINGS, start: bulb.start, stop: bulb.stop }, async (ae) => {
  // Runs after every registration, so a gateway that lost its data gets this light back.
  await joinHome(ae);
  const light = await ae.container('light', { ...LIGHT_CONTAINER, initial: bulb.state });
  await light.follow('lightstate_sub1', (state, instance) => bulb.show(state, instance), isLightState);
  bulb.onSwitch((state) => light.write(state));
});
