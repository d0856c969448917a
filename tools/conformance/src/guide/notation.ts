/** The shapes that the guide's exchanges share. */
import {
  anyName,
  type Chosen,
  type Exchange,
  type Format,
  type GuideRequest,
  type Light,
  type Members,
  timestamp,
} from '../exchange.js';

export const LIGHTS: readonly Light[] = [1, 2];
export const HOME = '/~{mn}/{mnName}';
export const GROUP = `${HOME}/gateway_ae/containers_grp`;
export const PHONE = '{in}/Csmartphone_ae';
export const GATEWAY_POLICY = ['{mn}/{policy}'];
export const CONTAINERS = LIGHTS.map((n) => `{mn}/{container${n}}`);

export const rules = {
  pv: { acr: [{ acor: ['Cgateway_ae', 'Clight_ae1', 'Clight_ae2', PHONE], acop: 63 }] },
  pvs: { acr: [{ acor: ['Cgateway_ae'], acop: 51 }] },
};

/** The attributes that every resource starts with. */
export function resource(rn: string | Chosen, ty: number, ri: string | Chosen, pi: string): Members {
  return { rn, ty, ri, pi, ct: timestamp, lt: timestamp };
}

export interface Printed {
  readonly clause: string;
  readonly title: string;
  readonly host: GuideRequest['host'];
  readonly path: string;
  readonly origin: string;
  readonly id: string;
}

export class Notation {
  readonly format: Format;
  readonly mediaType: string;

  constructor(format: Format) {
    this.format = format;
    this.mediaType = `application/${format}`;
  }

  /** The guide's JSON requests say `plains`, which is well-formed and must come back unchanged. */
  state(con: string): Members {
    return { cnf: this.format === 'json' ? 'text/plains:0' : 'text/plain:0', con };
  }

  /** The `st`th instance in a light's container, as a CSE returns it. */
  instance(light: Light, ri: string | Chosen, st: number, con: string): Members {
    const { cnf = '' } = this.state(con);
    return {
      'm2m:cin': { ...resource(anyName, 4, ri, `{container${light}}`), et: timestamp, st, cnf, cs: con.length, con },
    };
  }

  create({ clause, title, host, path, origin, id }: Printed, ty: number, body: Members, as: string): Exchange {
    const headers = { 'X-M2M-Origin': origin, 'Content-Type': `${this.mediaType};ty=${ty}`, 'X-M2M-RI': id };
    return {
      clause,
      title,
      request: { host, method: 'POST', path: `${path}?rcn=0`, headers, body },
      expected: {
        start: '201 Created',
        headers: { 'X-M2M-RSC': '2001', 'X-M2M-RI': id },
        creates: { cse: `{${host}}`, as },
      },
    };
  }

  retrieve({ clause, title, host, path, origin, id }: Printed, body: Members, more = {}): Exchange {
    const headers = { 'X-M2M-Origin': origin, 'X-M2M-RI': id, Accept: this.mediaType };
    return { clause, title, request: { host, method: 'GET', path, headers }, expected: this.ok(id, body, more) };
  }

  ok(id: string, body: Members, more = {}): Exchange['expected'] {
    const headers = { 'X-M2M-RSC': '2000', 'X-M2M-RI': id, ...more, 'Content-Type': this.mediaType };
    return { start: '200 OK', headers, body };
  }
}
