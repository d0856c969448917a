import { type Application, OneM2MError, type State, Status } from 'onem2m-kit/ae';
import { ResourceType } from 'onem2m-kit/core';
import { Label } from 'onem2m-kit/home-lighting';
import { discoverIds } from './discovery.js';

const IN_CSE = 1;
/** A cloud that has lost its store lists no phone until each has registered again. */
const GRACE_MS = 5000;

/** The CSE-ID of the CSE that this one is registered with. It has a remoteCSE here (TS-0004 7.4.4.2.1). */
async function findRegistrar(ae: Application): Promise<string> {
  const addresses = await ae.discover('-', { ty: [ResourceType.remoteCse], lvl: 1 });
  const peers = await Promise.all(addresses.map((address) => ae.retrieve('m2m:csr', address)));
  const registrar = peers.find(({ cst }) => cst === IN_CSE) ?? (peers.length === 1 ? peers[0] : undefined);
  if (registrar) return registrar.csi;
  throw new OneM2MError(Status.notFound, `${ae.cse.csi} has not registered with an IN-CSE`);
}

/** The phones in the cloud (TR-0025 7.2.1). They are remembered, so that an outage there takes no rights away. */
export class Phones {
  #memory?: State<{ phones: string[] }>;
  #registrar?: string;
  #waiting = false;
  #missingSince = new Map<string, number>();

  get ids(): readonly string[] {
    return this.#memory?.data.phones ?? [];
  }

  async load(ae: Application): Promise<void> {
    this.#memory = await ae.openState({ phones: [] as string[] });
  }

  async refresh(ae: Application): Promise<void> {
    const found = await this.#discover(ae).catch((error: unknown) => {
      if (!(error instanceof OneM2MError)) throw error;
      if (!this.#waiting && !ae.signal.aborted) {
        ae.log.info({ reason: error.message, known: this.ids.length }, 'waiting for the IN-CSE, to discover phones');
      }
      this.#registrar = undefined;
    });
    this.#waiting = !found;
    if (!found) return this.#missingSince.clear();
    const phones = [...found, ...this.#justGone(found)].sort();
    if (phones.join() !== this.ids.join()) await this.#memory?.save({ phones });
  }

  #justGone(found: readonly string[]): string[] {
    const now = performance.now();
    const gone = this.ids.filter((id) => !found.includes(id));
    this.#missingSince = new Map(gone.map((id) => [id, this.#missingSince.get(id) ?? now]));
    return [...this.#missingSince].filter(([, since]) => now - since < GRACE_MS).map(([id]) => id);
  }

  async #discover(ae: Application): Promise<string[]> {
    if (ae.cse.cst === IN_CSE) return [];
    const registrar = (this.#registrar ??= await findRegistrar(ae));
    const ids = await discoverIds(ae, `${registrar}/-`, ResourceType.ae, Label.phone);
    // An AE-ID that starts with S is the same at every CSE (TS-0001 7.2).
    return ids.map((id) => (id.startsWith('S') ? id : `${registrar}/${id}`));
  }
}
