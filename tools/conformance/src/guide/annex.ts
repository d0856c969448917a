/** TR-0025 Annex A: every resource read back. */
import { Chosen, type Exchange, type Light, type Members, timestamp } from '../exchange.js';
import { CONTAINERS, GATEWAY_POLICY, GROUP, HOME, LIGHTS, type Notation, PHONE, resource, rules } from './notation.js';

const GATEWAY = '{mn}/Cgateway_ae';
const SERVER = '/~{in}/{inName}';
const linked = { acpi: GATEWAY_POLICY, et: timestamp };
const linkedAtServer = { acpi: ['{defaultPolicy}'], et: timestamp };

const typesInUse = [1, 2, 3, 4, 5, 9, 16, 23];
const supportedTypes = new Chosen(
  `a list with ${typesInUse.join(' ')}`,
  new RegExp(typesInUse.map((ty) => `(?=.*\\b${ty}\\b)`).join('')),
);

const cseBase = {
  ...resource('{inName}', 5, '{inId}', ''),
  acpi: ['{defaultPolicyLink}'],
  cst: 1,
  csi: '{in}',
  srt: supportedTypes,
  poa: ['{inUrl}'],
};

const remoteCse = {
  ...resource('{mnName}', 16, '{csr}', '{inId}'),
  ...linkedAtServer,
  cst: 2,
  poa: ['{mnUrl}'],
  cb: '{mnHost}{mn}',
  csi: '{mn}',
  rr: true,
};

const group = {
  ...resource('containers_grp', 9, '{group}', '{gateway_ae}'),
  ...linked,
  mt: 3,
  cnm: 2,
  mnm: 10,
  mid: CONTAINERS,
  mtv: true,
  csy: 1,
};

function ae(name: string, app: string, rest: Members, parent = '{mnId}', links = linked): Members {
  const identity = { api: `A01.com.company.${app}`, aei: `C${name}` };
  return { 'm2m:ae': { ...resource(name, 2, `{${name}}`, parent), ...links, ...identity, ...rest } };
}

function container(n: Light): Members {
  // OFF, ON and ON make three instances of seven bytes.
  return {
    'm2m:cnt': { ...resource('light', 3, `{container${n}}`, `{light_ae${n}}`), ...linked, st: 3, cni: 3, cbs: 7 },
  };
}

function subscription(n: Light): Members {
  const common = resource(`lightstate_sub${n}`, 23, `{subscription${n}}`, `{container${n}}`);
  return { 'm2m:sub': { ...common, ...linked, enc: { net: [3] }, nu: [`Clight_ae${n}`], nct: 1 } };
}

export function annex(guide: Notation): Exchange[] {
  const read = (clause: string, what: string, origin: string, path: string, id: string, body: Members): Exchange => {
    // A.2.2 is printed with the MN-CSE's host, though both its originator and its target are at the IN-CSE.
    const host = path.startsWith(SERVER) ? 'in' : 'mn';
    return guide.retrieve({ clause, title: `${what} reads back`, host, path, origin, id }, body);
  };
  const perLight = (
    section: string,
    what: string,
    firstId: number,
    below: (n: Light) => string,
    body: (n: Light) => Members,
  ): Exchange[] =>
    LIGHTS.map((n) => {
      const path = `${HOME}/light_ae${n}${below(n)}`;
      return read(`${section}.${n}`, `light ${n}'s ${what}`, GATEWAY, path, `mncse-${firstId + n - 1}`, body(n));
    });
  const light = (n: Light): Members => ae(`light_ae${n}`, `lightApp${n}`, { poa: [`{lightUrl${n}}`], rr: true });
  const latest = (n: Light): Members => guide.instance(n, `{third${n}}`, 3, 'ON');
  const gateway = ae('gateway_ae', 'gatewayApp', { rr: false });
  const phone = ae('smartphone_ae', 'lightControlApp', { rr: false }, '{inId}', linkedAtServer);
  const policy = { ...resource('gateway_acp', 1, '{policy}', '{mnId}'), et: timestamp, ...rules };
  return [
    read('A.2.1', 'the IN-CSE', GATEWAY, SERVER, 'incse-12345', { 'm2m:cb': cseBase }),
    read('A.2.2', "the MN-CSE's registration", PHONE, `${SERVER}/{mnName}`, 'incse-12346', { 'm2m:csr': remoteCse }),
    read('A.3', "the gateway's AE", PHONE, `${HOME}/gateway_ae`, 'mncse-12347', gateway),
    ...perLight('A.4', 'AE', 12347, () => '', light),
    read('A.5', "the phone's AE", GATEWAY, `${SERVER}/smartphone_ae`, 'incse-12349', phone),
    read('A.6', 'the policy', GATEWAY, `${HOME}/gateway_acp`, 'mncse-12350', { 'm2m:acp': policy }),
    ...perLight('A.7', 'container', 12351, () => '/light', container),
    ...perLight('A.8', 'latest instance', 12353, () => '/light/la', latest),
    ...perLight('A.9', 'subscription', 12355, (n) => `/light/lightstate_sub${n}`, subscription),
    read('A.10.1', 'the group', PHONE, GROUP, 'mncse-12357', { 'm2m:grp': group }),
  ];
}
