// A light with each oneM2M step beside its clause of TR-0025. It speaks XML. For the short way, see light-ae1.
import { type Application, inOrder, instanceOf, runApp } from 'onem2m-kit/ae';
import { EventType } from 'onem2m-kit/core';
import { Bulb, isLightState, Label, LAMP_SETTINGS, type LightState, Name } from 'onem2m-kit/home-lighting';

// --lamp chooses the lamp. For hardware of your own: new Bulb({ read, write }).
const bulb = new Bulb();

/** Runs after every registration. `ensure` creates a resource, or takes up the one from an earlier run. */
async function setUp(ae: Application): Promise<void> {
  // 8.7.3: the gateway application owns the policy. Linking it lets the gateway discover this AE.
  const acpi = [`${ae.cse.rn}/${Name.policy}`];
  await ae.waitFor(`the gateway application to create ${Name.policy}`, () => ae.linkPolicies(acpi).then(() => true));

  // 8.7.5.2: the container of the light's state. The label puts it into the gateway's group; mni bounds it.
  await ae.ensure('m2m:cnt', ae.address, { rn: Name.container, acpi, lbl: [Label.light], mni: 10 });
  const light = `${ae.address}/${Name.container}`;

  // 7.2.1: the policy now decides who may use the container, its creator included.
  const container = await ae.waitFor(`the gateway application to list this light in ${Name.policy}`, () =>
    ae.retrieve('m2m:cnt', light),
  );

  // 8.7.6.2: the first content instance. After a restart there is one already, and it stands.
  const store = (state: LightState): Promise<unknown> =>
    ae.create('m2m:cin', light, { cnf: 'text/plain:0', con: state });
  if (container.cni === 0) await store(bulb.state);

  // 8.7.8.2 and 8.7.12.2: the subscription, whose notifications each carry a new instance.
  const show = inOrder((instance) => bulb.show(instance.con, instance));
  const subscription = { rn: 'lightstate_sub2', enc: { net: [EventType.childCreated] } };
  await ae.subscribe(light, subscription, (notification) => show(instanceOf(notification)));

  // 8.7.10.3: the latest ON or OFF, for what happened while this light was away or a notification went astray.
  const catchUp = (): Promise<void> => show(() => ae.latest(light, isLightState));
  await catchUp();
  ae.onCheck(catchUp);

  // 8.7.11.3: the wall switch, or a change made at the lamp, does what the phone does.
  bulb.onSwitch(store);
}

// 8.7.4.2: registration, with this process's URL as the point of access for notifications.
await runApp(
  {
    name: 'light_ae2',
    appId: 'Ncom.example.lightApp2',
    format: 'xml',
    port: 9092,
    labels: [Label.light],
    settings: LAMP_SETTINGS,
    start: bulb.start,
    stop: bulb.stop,
  },
  setUp,
);
