/** TR-0025 8.7.9 to 8.7.12: the phone finds, reads and switches the lights, and they are told. */
import { Chosen, type Exchange, type Light, type Members, newId } from '../exchange.js';
import { CONTAINERS, GROUP, HOME, LIGHTS, type Notation, PHONE, type Printed } from './notation.js';

function byPhone(clause: string, what: string, host: Printed['host'], path: string, id: string): Printed {
  return { clause, title: `the phone ${what}`, host, path, origin: PHONE, id };
}

function aggregate(rsc: number, rqi: string, below: string, content: (light: Light) => Members): Members {
  const member = (n: Light): Members => ({ rsc, rqi, pc: content(n), to: PHONE, fr: `{mn}/{container${n}}${below}` });
  return { 'm2m:agr': { 'm2m:rsp': LIGHTS.map(member) } };
}

function reading(guide: Notation): Exchange[] {
  const discover = (clause: string, what: string, ty: number, id: string, found: string[]): Exchange => {
    const printed = byPhone(clause, `discovers ${what}`, 'in', `${HOME}?fu=1&rty=${ty}&drt=2`, id);
    // The guide spells this header X-M2M-CNST; TS-0009 has X-M2M-CTS.
    return guide.retrieve(printed, { 'm2m:uril': found }, { 'X-M2M-CTS': '2' });
  };
  const off = (n: Light): Members => guide.instance(n, `{first${n}}`, 1, 'OFF');
  const latest = (n: Light, host: Printed['host'], id: string): Exchange =>
    guide.retrieve(byPhone(`8.7.10.${n + 1}`, `reads light ${n}`, host, `${HOME}/light_ae${n}/light/la`, id), off(n));
  return [
    discover('8.7.9.2', 'the containers', 3, 'mncse-99882', CONTAINERS),
    discover('8.7.9.3', 'the group', 9, 'mncse-15001', ['{mn}/{group}']),
    latest(1, 'in', 'mncse-11223'),
    latest(2, 'mn', 'mncse-22336'),
    guide.retrieve(
      byPhone('8.7.10.4', 'reads all lights', 'in', `${GROUP}/fopt/la`, 'mncse-55667'),
      aggregate(2000, 'mncse-55667', '/la', off),
    ),
  ];
}

function switching(guide: Notation): Exchange[] {
  const body = { 'm2m:cin': guide.state('ON') };
  const one = (n: Light, id: string): Exchange => {
    const printed = byPhone(`8.7.11.${n + 1}`, `switches light ${n}`, 'mn', `${HOME}/light_ae${n}/light`, id);
    return guide.create(printed, 4, body, `second${n}`);
  };
  const id = 'mncse-33344';
  const headers = { 'X-M2M-Origin': PHONE, 'Content-Type': guide.mediaType, 'X-M2M-RI': id };
  const created = aggregate(2001, id, '', (n) => guide.instance(n, newId(`third${n}`), 3, 'ON'));
  const all: Exchange = {
    clause: '8.7.11.4',
    title: 'the phone switches all lights',
    request: { host: 'mn', method: 'POST', path: `${GROUP}/fopt`, headers, body },
    expected: guide.ok(id, created),
  };
  return [one(1, 'mncse-11123'), one(2, 'mncse-12222'), all];
}

function notifications(guide: Notation, n: Light): Exchange[] {
  const headers = {
    Host: `{lightHost${n}}`,
    'X-M2M-Origin': '{mn}',
    'X-M2M-RI': new Chosen('a request ID', /./),
    'Content-Type': guide.mediaType,
  };
  const notification = (cause: string, rep: Members): Exchange => ({
    clause: `8.7.12.${n + 1}`,
    title: `light ${n} is notified of ${cause}`,
    notified: n,
    expected: {
      start: 'POST /',
      headers,
      body: { 'm2m:sgn': { nev: { rep, net: 3 }, sur: `{mn}/{subscription${n}}` } },
    },
  });
  return [
    notification('its own switch', guide.instance(n, `{second${n}}`, 2, 'ON')),
    notification('the switch for all', guide.instance(n, `{third${n}}`, 3, 'ON')),
  ];
}

export function control(guide: Notation): Exchange[] {
  return [...reading(guide), ...switching(guide), ...LIGHTS.flatMap((n) => notifications(guide, n))];
}
