/** An AE and its resources on any CSE, made with standard Release 3 requests. */
import { finished } from 'node:stream/promises';
import { request as send } from 'undici';
import {
  type Content,
  type Format,
  isSuccess,
  Operation,
  Permission,
  reasonOf,
  type RequestPrimitive,
  requestToHttp,
  responseFromHttp,
  standardModel,
} from '#core';
import { type Load, loadOf, repeat } from './load.js';

const CONTAINERS = 16;
const MNI = 1000;

export interface Subject {
  readonly label: string;
  readonly url: string;
  /** The name of its CSEBase. */
  readonly base: string;
}

/** A store that outlives the run may hold what an earlier one left. */
export function freshName(): string {
  return `bench${Math.random().toString(36).slice(2, 8)}`;
}

export class Tenant {
  readonly url: string;
  readonly id: string;
  readonly address: string;
  #policy = '';

  private constructor({ url, base }: Subject, name: string) {
    this.url = url;
    this.id = `C${name}`;
    this.address = `${base}/${name}`;
  }

  /** Its resources link a policy that admits it and the guests, so that every request has a rule to check. */
  static async register(subject: Subject, guests: string[] = [], rn = freshName()): Promise<Tenant> {
    const tenant = new Tenant(subject, rn);
    await tenant.create(subject.base, 'm2m:ae', { rn, api: 'Nbench', rr: true, srv: ['3'] });
    const rules = { acr: [{ acor: [tenant.id, ...guests], acop: Permission.all }] };
    tenant.#policy = String((await tenant.create(tenant.address, 'm2m:acp', { pv: rules, pvs: rules })).ri);
    return tenant;
  }

  async ask(request: RequestPrimitive): Promise<Content> {
    const { path, ...message } = requestToHttp({ fr: this.id, rqi: 'b', rvi: '3', ...request }, 'json');
    const { statusCode: status, headers, body } = await send(this.url + path, message);
    const response = responseFromHttp({ status, headers, body: new Uint8Array(await body.arrayBuffer()) });
    if (!isSuccess(response.rsc)) throw new Error(`${this.url} refused ${request.to}: ${reasonOf(response)}`);
    return response.pc ?? {};
  }

  /** Takes the answer and drops it, since parsing megabytes would hold up this process's other measurements. */
  async askUnread(request: RequestPrimitive): Promise<void> {
    const { path, ...message } = requestToHttp({ fr: this.id, rqi: 'b', rvi: '3', ...request }, 'json');
    const { statusCode, body } = await send(this.url + path, message);
    await finished(body.resume());
    if (statusCode !== 200) throw new Error(`${this.url} answered ${statusCode} for ${request.to}`);
  }

  creation(to: string, root: string, attributes: Content): RequestPrimitive {
    return { op: Operation.create, to, fr: this.id, ty: standardModel.resource(root)?.ty, pc: { [root]: attributes } };
  }

  async create(to: string, root: string, attributes: Content): Promise<Content> {
    return (await this.ask(this.creation(to, root, attributes)))[root] as Content;
  }

  /** Returns its address. */
  async container(rn: string, mni = MNI): Promise<string> {
    await this.create(this.address, 'm2m:cnt', { rn, mni, acpi: [this.#policy] });
    return `${this.address}/${rn}`;
  }

  write(container: string, con: string): Promise<unknown> {
    return this.ask(this.creation(container, 'm2m:cin', { con }));
  }

  /** Sixteen full containers, and the three workloads on them. `size` scales how much each holds. */
  async workloads(size = 1): Promise<(format: Format) => Record<'create' | 'latest' | 'discover', Load>> {
    const mni = Math.ceil(MNI * size);
    const containers: string[] = [];
    for (let index = 0; index < CONTAINERS; index++) containers.push(await this.container(`c${index}`, mni));
    await Promise.all(containers.map((container) => repeat(mni, 1, () => this.write(container, 'ON'))));
    const creations = containers.map((container) => this.creation(container, 'm2m:cin', { con: 'ON' }));
    const discovery = { op: Operation.retrieve, to: this.address, fr: this.id, fc: { fu: 1, ty: [3] } };
    const found = (await this.ask(discovery))['m2m:uril'] as string[];
    if (found.length !== CONTAINERS)
      throw new Error(`${this.url} discovers ${found.length} of ${CONTAINERS} containers`);
    return (format) => ({
      create: { ...loadOf(this.url, creations, format), inTurn: true },
      latest: loadOf(this.url, { op: Operation.retrieve, to: `${containers[0]}/la`, fr: this.id }, format),
      discover: loadOf(this.url, discovery, format),
    });
  }

  leave(): Promise<unknown> {
    return this.ask({ op: Operation.delete, to: this.address });
  }
}
