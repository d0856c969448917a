// A dimmable light, as TS-0023 models one: a device with a switch and a brightness.
import { runApp } from 'onem2m-kit/ae';
import { Devices, Label } from 'onem2m-kit/home-lighting';

/** Drive your hardware here. If this throws, the phone goes back to the last value. */
function dim(percent: number): void {
  console.log(`the lamp is at ${percent} %`);
}

const devices = new Devices();
devices.add('lamp', {
  kind: 'cod:devLt',
  name: '{{name}}',
  controls: { 'cod:binSh': { state: false }, 'cod:brigs': { brigs: 100 } },
  // Runs for each command, and at start with the values of the last run.
  onCommand: (_changes, { 'cod:binSh': power, 'cod:brigs': level }) => dim(power?.state ? (level?.brigs ?? 100) : 0),
});

const app = { name: '{{name}}', appId: 'Ncom.example.dimmer', labels: [Label.device] };

// Set-up runs after every registration, so a gateway that lost its data gets this light back.
await runApp({ ...app, start: devices.start }, devices.setUp);
