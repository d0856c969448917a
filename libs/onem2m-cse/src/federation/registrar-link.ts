/** An MN-CSE's registration with its registrar, made and kept (TS-0004 7.4.4.2.1). */
import {
  type Content,
  type CseBase,
  isSuccess,
  messageOf,
  Operation,
  reasonOf,
  type RemoteCse,
  type RequestPrimitive,
  ResourceType,
  type ResponsePrimitive,
  Status,
} from '#core';
import { pause, type Service } from '#runtime';
import { remoteCseIdFor, remoteCseOf } from '../access/registrations.js';
import { DEFAULT_POLICY } from '../bootstrap.js';
import type { Cse } from '../cse.js';
import { uniqueId } from '../ids.js';
import { ownArrival } from '../pipeline/context.js';
import { RELEASES } from '../pipeline/parameters.js';

const RETRY_MS = 500;
const CHECK_MS = 3000;

type Request = Pick<RequestPrimitive, 'op' | 'to' | 'ty' | 'pc'>;

function contentOf<T>(response: ResponsePrimitive, root: string): T {
  if (!isSuccess(response.rsc)) throw new Error(reasonOf(response));
  return response.pc?.[root] as T;
}

export class RegistrarLink implements Service {
  registered = false;
  readonly #cse: Cse;
  readonly #registrarId: string;
  readonly #poa: readonly string[];
  readonly #running: Promise<void>;
  /** This CSE's remoteCSE at the registrar, once known. */
  #address?: string;

  constructor(cse: Cse, registrarId: string, poa: readonly string[]) {
    this.#cse = cse;
    this.#registrarId = registrarId;
    this.#poa = poa;
    this.#running = this.#run();
  }

  stop(): Promise<void> {
    return this.#running;
  }

  async #run(): Promise<void> {
    const { clock, log, settings, stopping } = this.#cse;
    let lastTrouble: string | undefined;
    while (!stopping.aborted) {
      try {
        if (!(await this.#isStillRegistered())) {
          this.registered = false;
          await this.#register();
          log.info(`registered with ${this.#registrarId}`);
        }
        this.registered = true;
        lastTrouble = undefined;
      } catch (error) {
        this.registered = false;
        const trouble = `waiting for the registrar ${this.#registrarId} at ${settings.registrar.join(', ')}: ${messageOf(error)}`;
        if (trouble !== lastTrouble && !stopping.aborted) log.warn(trouble);
        lastTrouble = trouble;
      }
      await pause(clock, this.registered ? CHECK_MS : RETRY_MS, stopping);
    }
  }

  async #ask(request: Request): Promise<ResponsePrimitive> {
    const cse = this.#cse;
    const options = { format: 'json', timeoutMs: cse.settings.requestTimeout, signal: cse.stopping } as const;
    let failure: unknown;
    for (const url of cse.settings.registrar) {
      try {
        return await cse.send(url, { ...request, fr: cse.cseId, rqi: uniqueId('reg-'), rvi: '3' }, options);
      } catch (error) {
        failure = error;
      }
    }
    throw failure;
  }

  async #isStillRegistered(): Promise<boolean> {
    if (!this.registered || !this.#address) return false;
    return isSuccess((await this.#ask({ op: Operation.retrieve, to: this.#address })).rsc);
  }

  async #register(): Promise<void> {
    const { cseId, cseName, settings } = this.#cse;
    const base = `${this.#registrarId}/${settings.registrarName}`;
    const changeable = { poa: this.#poa, rr: true, srv: RELEASES };
    const create = (rn: string): Promise<ResponsePrimitive> => {
      const pc = { 'm2m:csr': { rn, csi: cseId, cb: `${cseId}/${cseName}`, cst: 2, ...changeable } };
      return this.#ask({ op: Operation.create, to: base, ty: ResourceType.remoteCse, pc });
    };
    // The guide names the remoteCSE after the CSEBase. Where another home has that name, the CSE-ID serves.
    const names = [cseName, remoteCseIdFor(cseId)];
    let response = await create(cseName);
    if (response.rsc === Status.conflict) response = await create(remoteCseIdFor(cseId));
    for (const name of isSuccess(response.rsc) ? [] : names) {
      const to = `${base}/${name}`;
      const found = (await this.#ask({ op: Operation.retrieve, to })).pc?.['m2m:csr'] as RemoteCse | undefined;
      if (found?.csi !== cseId) continue;
      response = await this.#ask({ op: Operation.update, to, pc: { 'm2m:csr': changeable } });
      break;
    }
    const own = contentOf<RemoteCse>(response, 'm2m:csr');
    this.#address = `${this.#registrarId}/${own.ri}`;

    const registrar = contentOf<CseBase>(await this.#ask({ op: Operation.retrieve, to: base }), 'm2m:cb');
    // As in TR-0025 8.7.2, the registrar's default policy lets its applications find this CSE.
    if (registrar.acpi && !own.acpi) {
      await this.#ask({ op: Operation.update, to: this.#address, pc: { 'm2m:csr': { acpi: registrar.acpi } } });
    }
    await this.#recordRegistrar(registrar);
  }

  /** The registrar's remoteCSE on this CSE, which is the route upwards. */
  async #recordRegistrar(registrar: CseBase): Promise<void> {
    const cse = this.#cse;
    const csi = this.#registrarId;
    const write = async (request: Omit<Request, 'pc'>, attributes: Content): Promise<void> => {
      const pc = { 'm2m:csr': attributes };
      contentOf(
        await cse.handle({ ...request, pc, fr: cse.cseId, rqi: uniqueId('reg-'), rvi: '3' }, ownArrival()),
        'm2m:csr',
      );
    };
    const changeable = { poa: cse.settings.registrar, rr: true, srv: registrar.srv ?? ['3'] };
    const [known, policy] = await cse.store.read(async (store) => [
      await remoteCseOf({ cse, store }, csi),
      await store.at(DEFAULT_POLICY),
    ]);
    if (known) return write({ op: Operation.update, to: known.attributes.ri }, changeable);
    await write(
      { op: Operation.create, to: cse.cseName, ty: ResourceType.remoteCse },
      {
        csi,
        cb: `${csi}/${registrar.rn}`,
        cst: registrar.cst ?? null,
        acpi: policy ? [policy.attributes.ri] : null,
        ...changeable,
      },
    );
  }
}
