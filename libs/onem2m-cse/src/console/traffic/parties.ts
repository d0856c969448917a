/** Which two entities an exchange is between. */
import { type Ae, canonicalOriginator, isHostedBy, isUrl, Operation, parseAddress, ResourceType } from '#core';
import { neighbourTowards } from '../../access/registrations.js';
import type { Cse, Exchange } from '../../cse.js';
import { ownCall, reading } from '../../tree/context.js';
import { lookUp } from '../../tree/resolve.js';

const MOST_APPLICATIONS = 2000;
const DIRECTORY_LASTS_MS = 5000;

type Outbound = Extract<Exchange, { direction: 'out' }>;

function hostOf(url: string): string {
  return URL.canParse(url) ? new URL(url).host : 'unknown';
}

export class Parties {
  /** The AE behind each host that a `poa` names. */
  #directory = new Map<string, string>();
  #readAt = -Infinity;

  constructor(private readonly cse: Cse) {}

  async of(exchange: Exchange): Promise<{ from: string; to: string }> {
    const { cse } = this;
    const { request, response } = exchange;
    if (exchange.direction === 'out') {
      return { from: cse.cseId, to: (await this.#receiver(exchange).catch(() => undefined)) ?? hostOf(exchange.url) };
    }
    const { binding, via, own, identity } = exchange.arrival;
    if (request.pc && 'm2m:ae' in request.pc) this.#readAt = -Infinity;
    if (binding === 'internal') {
      const target = own && request.op === Operation.notify ? await this.#entityAt(request.to) : undefined;
      return { from: cse.cseId, to: target ?? cse.cseId };
    }
    if (binding === 'console') return { from: 'console', to: cse.cseId };
    // An AE that registers has no ID until the answer gives it one.
    const assigned = request.ty === ResourceType.ae ? response.location?.split('/').at(-1) : undefined;
    const originator = assigned ?? request.fr;
    const from = via?.at(-1) ?? identity ?? (originator ? canonicalOriginator(originator, cse) : 'unnamed');
    return { from: from.slice(0, 200), to: cse.cseId };
  }

  async #receiver({ request, options, url }: Outbound): Promise<string | undefined> {
    if (options.peer) return options.peer;
    if (options.direct) return isUrl(request.to) ? this.#applicationAt(hostOf(url)) : this.#entityAt(request.to);
    const { cse } = this;
    const address = parseAddress(request.to);
    const { cseId } = address;
    if (cseId === undefined) return cse.registrarId;
    if (isHostedBy(address, cse)) return this.#entityAt(request.to);
    const neighbour = await cse.store.read((store) => neighbourTowards({ cse, store }, cseId));
    return neighbour?.attributes.csi ?? cse.registrarId;
  }

  async #entityAt(address: string): Promise<string | undefined> {
    const found = await reading(ownCall(this.cse), (context) => lookUp(context, address)).catch(() => undefined);
    return found?.owner;
  }

  async #applicationAt(host: string): Promise<string | undefined> {
    const { store, baseId } = this.cse;
    if (performance.now() - this.#readAt > DIRECTORY_LASTS_MS) {
      this.#readAt = performance.now();
      const query = { type: ResourceType.ae, limit: MOST_APPLICATIONS, newestFirst: true };
      const applications = (await store.read((reader) => reader.children(baseId, query))).toReversed();
      this.#directory = new Map(
        applications.flatMap(
          ({ owner, attributes }) => (attributes as Ae).poa?.map((url) => [hostOf(url), owner]) ?? [],
        ),
      );
    }
    return this.#directory.get(host);
  }
}
