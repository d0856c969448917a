/** The requests with which this CSE keeps its copies on another (TS-0004 7.3.3.10 to 7.3.3.13). */
import {
  AddressForm,
  ANNOUNCED,
  announcedRoot,
  type ChildReference,
  type Content,
  isSuccess,
  OneM2MError,
  Operation,
  reasonOf,
  type RequestPrimitive,
  type ResponsePrimitive,
  ResultContent,
  Status,
} from '#core';
import type { Cse } from '../cse.js';
import { lastHopOf } from '../outbound/last-hop.js';
import { ownArrival } from '../tree/context.js';
import { uniqueId } from '../tree/ids.js';

export interface Copy {
  readonly address: string;
  /** Absent for one that was there already, whose attributes are not known. */
  readonly isNew?: true;
}

export class Peer {
  readonly #cse: Cse;
  readonly id: string;
  /** Who left the last request unanswered, if anyone. */
  silent = '';

  constructor(cse: Cse, id: string) {
    this.#cse = cse;
    this.id = id;
  }

  /** Undefined when it is not there. */
  async retrieve(to: string): Promise<Content | undefined> {
    return bodyOf(await this.#ask({ op: Operation.retrieve, to }, Status.notFound));
  }

  async update(to: string, root: string, changes: Content): Promise<void> {
    await this.#ask({ op: Operation.update, to, pc: { [announcedRoot(root)]: changes } });
  }

  async delete(to: string): Promise<void> {
    await this.#ask({ op: Operation.delete, to }, Status.notFound);
  }

  /** The copies that have this `lnk`, below a resource. */
  async find(to: string, lnk: string, criteria: { ty?: number[]; lvl?: number } = {}): Promise<string[]> {
    const fc = { ...criteria, atr: [{ nm: 'lnk', val: lnk }] };
    const request = {
      op: Operation.retrieve,
      to,
      fc,
      rcn: ResultContent.childReferences,
      drt: AddressForm.unstructured,
    };
    const { rrf = [] } = (bodyOf(await this.#ask(request, Status.notFound)) ?? {}) as { rrf?: ChildReference[] };
    return rrf.map(({ val }) => this.#addressOf(val));
  }

  /**
   * Creates a copy under its original's name. Where the name is taken, it is by that very copy, whose creation went
   * unanswered, or by something else, and then the peer chooses a name.
   */
  async create(to: string, original: { root: string; ty: number }, content: Content & { lnk: string }): Promise<Copy> {
    const ty = original.ty + ANNOUNCED;
    const request = (attributes: Content): RequestPrimitive => ({
      op: Operation.create,
      to,
      ty,
      pc: { [announcedRoot(original.root)]: attributes },
    });
    let response = await this.#ask(request(content), Status.conflict);
    if (response.rsc === Status.conflict) {
      const [address] = await this.find(to, content.lnk, { ty: [ty], lvl: 1 });
      if (address !== undefined) return { address };
      const { rn: _rn, ...nameless } = content;
      response = await this.#ask(request(nameless));
    }
    return { address: this.#addressOf(bodyOf(response)?.ri), isNew: true };
  }

  /** Whatever a peer answers, an address stays on that peer. */
  #addressOf(id: unknown): string {
    const last = typeof id === 'string' ? id.split('/').at(-1) : undefined;
    if (last && /^[\w-][\w.~-]{0,255}$/.test(last)) return `${this.id}/${last}`;
    throw new OneM2MError(Status.contentsUnacceptable, `${this.id} gave no usable resource ID for a copy`);
  }

  async #ask(request: RequestPrimitive, tolerated?: number): Promise<ResponsePrimitive> {
    const cse = this.#cse;
    const arrival = ownArrival();
    const response = await cse.handle({ ...request, fr: cse.cseId, rqi: uniqueId('annc-'), rvi: '3' }, arrival);
    this.silent = lastHopOf(arrival)?.silent ?? '';
    if (isSuccess(response.rsc) || response.rsc === tolerated) return response;
    throw new OneM2MError(response.rsc, reasonOf(response));
  }
}

function bodyOf({ rsc, pc = {} }: ResponsePrimitive): Content | undefined {
  return isSuccess(rsc) ? ((Object.values(pc)[0] as Content | undefined) ?? {}) : undefined;
}
