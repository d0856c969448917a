/** TR-0025 8.7.2 to 8.7.8: registration and the first resources. */
import type { Exchange, Light, Members } from '../exchange.js';
import { CONTAINERS, GATEWAY_POLICY, HOME, LIGHTS, type Notation, type Printed, rules } from './notation.js';

function registrations(guide: Notation): Exchange[] {
  const cse = { clause: '8.7.2', title: 'the MN-CSE registers', origin: '{mn}', id: 'incse-88643' };
  const policy = { clause: '8.7.3', title: 'the gateway creates its policy', origin: 'Cgateway_ae', id: 'mncse-62948' };
  const csr = { csi: '{mnId}', cb: '{mnHost}{mn}', rr: true, poa: ['{mnUrl}'], cst: 2, acpi: ['{defaultPolicy}'] };
  const register = (clause: string, host: Printed['host'], id: string, rn: string, ae: Members): Exchange => {
    const printed = { clause, title: `${rn} registers`, host, path: `/{${host}Name}`, origin: 'C', id };
    return guide.create(printed, 2, { 'm2m:ae': { rn, ...ae } }, rn);
  };
  return [
    guide.create({ ...cse, host: 'in', path: '/~{in}/{inName}' }, 16, { 'm2m:csr': { rn: '{mnName}', ...csr } }, 'csr'),
    guide.create({ ...policy, host: 'mn', path: HOME }, 1, { 'm2m:acp': { rn: 'gateway_acp', ...rules } }, 'policy'),
    ...LIGHTS.map((n) =>
      register(`8.7.4.${n}`, 'mn', { 1: 'mncse-92345', 2: 'mncse-18346' }[n], `light_ae${n}`, {
        api: `A01.com.company.lightApp${n}`,
        rr: true,
        poa: [`{lightUrl${n}}`],
        acpi: GATEWAY_POLICY,
      }),
    ),
    register('8.7.4.3', 'mn', 'mncse-19347', 'gateway_ae', {
      api: 'A01.com.company.gatewayApp',
      rr: false,
      acpi: GATEWAY_POLICY,
    }),
    // Printed with the MN-CSE's host, which has no such CSEBase.
    register('8.7.4.4', 'in', 'incse-16346', 'smartphone_ae', {
      api: 'A01.com.company.lightControlApp',
      rr: false,
      acpi: ['{defaultPolicy}'],
    }),
  ];
}

function byLight(n: Light, section: string, what: string, below: string, ids: Record<Light, string>): Printed {
  const title = `light ${n} creates its ${what}`;
  const path = `/{mnName}/light_ae${n}${below}`;
  return { clause: `${section}.${n}`, title, host: 'mn', path, origin: `Clight_ae${n}`, id: ids[n] };
}

export function setUp(guide: Notation): Exchange[] {
  const container = (n: Light): Exchange => {
    const ids = { 1: guide.format === 'xml' ? 'mncse/13345' : 'mncse-13345', 2: 'mncse-62345' };
    return guide.create(byLight(n, '8.7.5', 'container', '', ids), 3, { 'm2m:cnt': { rn: 'light' } }, `container${n}`);
  };
  const firstInstance = (n: Light): Exchange => {
    const printed = byLight(n, '8.7.6', 'first instance', '/light', { 1: 'mncse-24345', 2: 'mncse-22345' });
    // As printed, light 1 sends both. The policy allows it.
    return guide.create({ ...printed, origin: 'Clight_ae1' }, 4, { 'm2m:cin': guide.state('OFF') }, `first${n}`);
  };
  const subscription = (n: Light): Exchange => {
    const printed = byLight(n, '8.7.8', 'subscription', '/light', { 1: 'mncse-67891', 2: 'mncse-29387' });
    const sub = { rn: `lightstate_sub${n}`, enc: { net: [3] }, nu: [`Clight_ae${n}`], nct: 1 };
    return guide.create(printed, 23, { 'm2m:sub': sub }, `subscription${n}`);
  };
  const group = guide.create(
    {
      clause: '8.7.7',
      title: 'the gateway creates the group',
      host: 'mn',
      path: '/{mnName}/gateway_ae',
      origin: 'Cgateway_ae',
      id: 'mncse-76905',
    },
    9,
    { 'm2m:grp': { rn: 'containers_grp', mt: 3, mid: CONTAINERS, mnm: 10 } },
    'group',
  );
  return [
    ...registrations(guide),
    ...LIGHTS.map(container),
    ...LIGHTS.map(firstInstance),
    group,
    ...LIGHTS.map(subscription),
  ];
}
