import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { DEMO_PORTS, type RunningDemo, startDemo } from '../support/running-demo.js';
import { type Flags, Sandbox, tap } from '../support/index.js';
import { Trace } from './trace.js';

const [CREATE, RETRIEVE, UPDATE, NOTIFY] = [1, 2, 3, 5];
const [POLICY, AE, CONTAINER, INSTANCE, GROUP, REMOTE_CSE, SUBSCRIPTION] = [1, 2, 3, 4, 9, 16, 23];
const LIGHTS = [1, 2] as const;
const GATEWAY = 'Cgateway_ae';
const PHONE = '/in-cse/Csmartphone_ae';

const lastName = (address: string) => address.split('/').at(-1);
const naming =
  (...ids: string[]) =>
  (addresses: string[]) =>
    addresses.map(lastName).sort().join() === ids.toSorted().join();
const including = (id: string) => (ids: string[]) => ids.includes(id);
const pc = (root: string, attributes: object) => ({ pc: { [root]: attributes } });

/** TR-0025 7.2.1 to 7.3.3, played by the applications of `onem2m demo` with these extra flags. */
export function describeCallFlows(name: string, format: 'json' | 'xml' | 'cbor', flags: Flags = {}): void {
  const nat = Boolean(flags['behind-nat']);
  const atHome = (fr: string, op: number, rsc: number) => ({ cse: 'mn-cse', msg: 'request', format, fr, op, rsc });
  const creates = (fr: string, ty: number, root: string, attributes: object = {}) => ({
    ...atHome(fr, CREATE, 2001),
    ty,
    request: pc(root, attributes),
  });
  const discovers = (fr: string, ty: number, found: (addresses: string[]) => boolean) => ({
    ...atHome(fr, RETRIEVE, 2000),
    request: { fc: { fu: 1, ty: [ty] } },
    response: pc('m2m:uril', found),
  });
  const registers = (rn: string) => ({ ...creates(`C${rn}`, AE, 'm2m:ae', { rn }), fr: /^C/ });
  const admits = (id: string) => ({
    ...atHome(GATEWAY, UPDATE, 2004),
    request: pc('m2m:acp', { pv: { acr: [{ acor: including(id), acop: 63 }] } }),
  });
  // The IN-CSE forwards in the format that the MN-CSE registered with, so the phone's own shows on its first hop.
  const forwarded = (op: number, rsc: number) => ({ cse: 'mn-cse', msg: 'request', fr: PHONE, op, rsc });
  const container = (n: number) => creates(`Clight_ae${n}`, CONTAINER, 'm2m:cnt', { rn: 'light' });
  const group = creates(GATEWAY, GROUP, 'm2m:grp', { rn: 'containers_grp', mt: CONTAINER });
  const policy = creates(GATEWAY, POLICY, 'm2m:acp', { rn: 'gateway_acp' });

  describe(`${name} in ${format}`, () => {
    const sandbox = new Sandbox();
    let home: RunningDemo;
    let trace: Trace;

    beforeAll(async () => {
      home = await startDemo(sandbox, { ...flags, format, 'log-level': 'debug' });
      trace = new Trace(home.demo);
    });
    afterAll(async () => {
      await home?.demo.stop();
      await sandbox.close();
    });

    const idOf = async (create: object) => lastName((await trace.first(create)).response.location)!;
    const containerIds = () => Promise.all(LIGHTS.map((n) => idOf(container(n))));
    const lamps = () =>
      Promise.all(
        [DEMO_PORTS.light1, DEMO_PORTS.light2].map(async (port) => {
          return ((await (await home.get(port, '/health')).json()) as any).light;
        }),
      );

    /** The phone's request, as the IN-CSE took it and passed it on and the MN-CSE answered it. */
    async function throughCloud(pattern: object) {
      const { rqi, op, rsc } = await trace.first(pattern);
      // A pollingChannel may add a suffix to the ID.
      const asked = nat ? rqi.split('~')[0] : rqi;
      // The ID ties them together. Two processes' clocks may differ by more than one hop takes.
      await trace.inOrder({
        asked: { cse: 'in-cse', msg: 'request', fr: /Csmartphone_ae$/, format, rqi: asked, op, rsc },
        ...(!nat && { passedOn: { cse: 'in-cse', msg: 'sent', fr: PHONE, rqi, op, rsc } }),
      });
      return trace.first({ ...pattern, rqi, ...(nat && { binding: 'polling' }) });
    }

    /** Asserts that light `n` is told of `instance` after `cause`, in its own format, and accepts it. */
    async function notifies(n: number, cause: object, { ri, con }: any) {
      const subscription = await idOf(creates(`Clight_ae${n}`, SUBSCRIPTION, 'm2m:sub'));
      const sgn = { nev: { net: 3, rep: { 'm2m:cin': { ri, con } } }, sur: new RegExp(`/${subscription}$`) };
      const notification = { cse: 'mn-cse', msg: 'sent', op: NOTIFY, fr: '/mn-cse', format, rsc: 2000 };
      await trace.inOrder({ cause, notification: { ...notification, request: pc('m2m:sgn', sgn) } });
    }
    const notified = (con: string, since: number) =>
      trace.all({
        msg: 'sent',
        started: (time: number) => time > since,
        request: pc('m2m:sgn', { nev: { rep: { 'm2m:cin': { con } } } }),
      });

    test('7.2.1 the MN-CSE, the gateway, the lights and the phone register, in that order', async () => {
      for (const n of LIGHTS) {
        await trace.inOrder({
          cse: { cse: 'in-cse', msg: 'request', fr: '/mn-cse', op: CREATE, ty: REMOTE_CSE, rsc: 2001 },
          gateway: registers('gateway_ae'),
          light: registers(`light_ae${n}`),
          phone: { ...registers('smartphone_ae'), cse: 'in-cse' },
        });
      }
    });

    test('7.2.1 the gateway discovers the phone and the lights, and its policy admits them', async () => {
      const found = (id: string) => (addresses: string[]) => addresses.map(lastName).includes(id);
      await trace.inOrder({ gateway: registers('gateway_ae'), policy });
      // With credentials the gateway is told its phone, and must not list the cloud's.
      if (flags.secure) {
        await trace.inOrder({ policy, admission: admits(PHONE) });
        expect(trace.all({ cse: 'in-cse', fr: /Cgateway_ae$/, request: { fc: { fu: 1, ty: [AE] } } })).toEqual([]);
      }
      for (const id of [...(flags.secure ? [] : [PHONE]), 'Clight_ae1', 'Clight_ae2']) {
        await trace.inOrder({ policy, discovery: discovers(GATEWAY, AE, found(lastName(id)!)), admission: admits(id) });
      }
      const { acor } = trace.all(admits(PHONE)).at(-1)!.request.pc['m2m:acp'].pv.acr[0];
      expect(acor.toSorted()).toEqual([PHONE, GATEWAY, 'Clight_ae1', 'Clight_ae2']);
    });

    test.each(LIGHTS)('7.2.2 the group, then the container, instance and subscription of light %i', async (n) => {
      const light = `Clight_ae${n}`;
      const sub = { rn: `lightstate_sub${n}`, enc: { net: [3] }, nu: naming(light) };
      const steps = await trace.inOrder({
        policy,
        group,
        container: container(n),
        instance: creates(light, INSTANCE, 'm2m:cin', { con: 'OFF' }),
        subscription: creates(light, SUBSCRIPTION, 'm2m:sub', sub),
      });
      const thePolicy = expect.stringMatching(`(gateway_acp|${await idOf(policy)})$`);
      expect(steps.group.request.pc['m2m:grp'].acpi).toEqual([thePolicy]);
      expect(steps.container.request.pc['m2m:cnt'].acpi).toEqual([thePolicy]);
      const parent = { pi: await idOf(container(n)) };
      expect(steps.instance.response).toMatchObject(pc('m2m:cin', parent));
      expect(steps.subscription.response).toMatchObject(pc('m2m:sub', parent));
    });

    test('7.2.3 the gateway discovers the containers, makes them the members, and keeps looking', async () => {
      const both = naming(...(await containerIds()));
      const discovery = discovers(GATEWAY, CONTAINER, both);
      const update = { ...atHome(GATEWAY, UPDATE, 2004), request: pc('m2m:grp', { mid: both }) };
      const steps = await trace.inOrder({ group, discovery, update });
      await trace.first({ ...discovery, started: (time: number) => time > steps.update.started });
    });

    test('7.2.4 the phone discovers the containers and the group, and reads each light and all', async () => {
      const found = (ty: number, end: RegExp) => ({
        ...forwarded(RETRIEVE, 2000),
        request: { fc: { fu: 1, ty: [ty] } },
        response: pc('m2m:uril', (addresses: string[]) => addresses.some((address) => end.test(address))),
      });
      const off = pc('m2m:cin', { con: 'OFF' });
      for (const n of LIGHTS) {
        const discovery = found(CONTAINER, new RegExp(`light_ae${n}/light$`));
        const latest = { ...forwarded(RETRIEVE, 2000), to: new RegExp(`light_ae${n}/light/la$`), response: off };
        await trace.inOrder({ discovery, latest });
        await throughCloud(discovery);
        await throughCloud(latest);
      }
      const discovery = found(GROUP, /gateway_ae\/containers_grp$/);
      const members = { 'm2m:rsp': LIGHTS.map(() => ({ rsc: 2000, ...off })) };
      const all = { ...forwarded(RETRIEVE, 2000), to: /containers_grp\/fopt\/la$/, response: pc('m2m:agr', members) };
      // A phone that is up before the lights has found the group before, since a home may hold other devices alone.
      const containers = found(CONTAINER, /light$/);
      const since = (await trace.first(containers)).started;
      const started = (time: number) => time > since;
      await trace.inOrder({ containers, discovery: { ...discovery, started }, all: { ...all, started } });
      await throughCloud(discovery);
      await throughCloud(all);
    });

    test.each(LIGHTS)('7.3.2 the phone switches light %i, and that light alone is notified', async (n) => {
      expect(await tap(home.at(DEMO_PORTS.phone), `light_ae${n}`, 'ON')).toMatchObject({ status: 200, failures: [] });
      const to = new RegExp(`light_ae${n}/light$`);
      const command = { ...forwarded(CREATE, 2001), ty: INSTANCE, to, request: pc('m2m:cin', { con: 'ON' }) };
      const { response, started } = await throughCloud(command);
      await notifies(n, command, response.pc['m2m:cin']);
      await expect.poll(lamps).toEqual(['ON', n === 2 ? 'ON' : 'OFF']);
      expect(notified('ON', started)).toHaveLength(1);
    });

    test('each hop uses the binding that was asked for', () => {
      const { binding = 'http' } = flags;
      const hops = (pattern: object) =>
        [...new Set(trace.all(pattern).map((message) => message.binding))].filter((name) => name !== 'internal');
      const notifying = (light: string) =>
        hops({ cse: 'mn-cse', msg: 'sent', op: NOTIFY, to: new RegExp(`${light}$`) });
      const asking = (cse: string, fr: string | RegExp) => hops({ cse, msg: 'request', fr });
      const seen = [
        asking('in-cse', 'Csmartphone_ae'),
        asking('in-cse', '/mn-cse'),
        hops({ cse: 'in-cse', msg: 'sent' }),
        asking('mn-cse', GATEWAY),
        ...LIGHTS.flatMap((n) => [asking('mn-cse', `Clight_ae${n}`), notifying(`Clight_ae${n}`)]),
      ];
      const mixed = ['ws', 'ws', 'ws', 'http', 'mqtt', 'mqtt', 'coap', 'coap'];
      const wanted = mixed.map((name) => [binding === 'mixed' ? name : binding]);
      // What a CSE sends to a poa is logged under that URL's scheme.
      if (flags.secure && binding !== 'ws') for (const hop of [2, 5, 7]) wanted[hop] = [`${wanted[hop]}s`];
      // Behind NAT the MN-CSE polls over HTTP, and the IN-CSE sends nothing at all. Under TLS the MN-CSE answers
      // over its heartbeat's connection.
      if (nat) wanted.splice(1, 2, flags.secure ? ['http', 'ws'] : ['http'], []);
      expect(seen).toEqual(wanted);
    });

    test('7.3.3 the phone sends one request, the MN-CSE fans it out, and each light is notified', async () => {
      expect(await tap(home.at(DEMO_PORTS.phone), 'all', 'OFF')).toMatchObject({ status: 200, failures: [] });
      const request = pc('m2m:cin', { con: 'OFF' });
      const command = { ...forwarded(CREATE, 2000), ty: INSTANCE, to: /containers_grp\/fopt$/, request };
      const { started } = await throughCloud(command);
      for (const n of LIGHTS) {
        const response = pc('m2m:cin', { pi: await idOf(container(n)) });
        const member = { ...forwarded(CREATE, 2001), binding: 'internal', request, response };
        const steps = await trace.inOrder({ command, member });
        await notifies(n, member, steps.member.response.pc['m2m:cin']);
      }
      await expect.poll(lamps).toEqual(['OFF', 'OFF']);
      expect(trace.all({ cse: 'in-cse', msg: 'request', op: CREATE, request })).toHaveLength(1);
      expect(notified('OFF', started)).toHaveLength(2);
    });
  });
}
