import { type Application, OneM2MError, type State, Status } from 'onem2m-kit/ae';
import { ResourceType } from 'onem2m-kit/core';
import { Label } from 'onem2m-kit/home-lighting';
import { admitsAnyPhone, type Gateway } from './admission.js';
import { discoverIds } from './discovery.js';
import { invite } from './invitation.js';

const IN_CSE = 1;
/** A cloud that has lost its store lists no phone until each has registered again. */
const GRACE_MS = 10_000;
/** The invitation is renewed at a routine check after the first span, and at any other after the second. */
const INVITE_EVERY_MS = 6 * 3_600_000;
const INVITE_AGAIN_MS = 60_000;

/** The CSE-ID of the CSE that this one is registered with. It has a remoteCSE here (TS-0004 7.4.4.2.1). */
async function findRegistrar(ae: Application): Promise<string> {
  const addresses = await ae.discover('-', { ty: [ResourceType.remoteCse], lvl: 1 });
  const peers = await Promise.all(addresses.map((address) => ae.retrieve('m2m:csr', address)));
  const registrar = peers.find(({ cst }) => cst === IN_CSE) ?? (peers.length === 1 ? peers[0] : undefined);
  if (registrar) return registrar.csi;
  throw new OneM2MError(Status.notFound, `${ae.cse.csi} has not registered with an IN-CSE`);
}

/** An AE-ID that starts with S is the same at every CSE (TS-0001 7.2). */
function at(registrar: string, id: string): string {
  return /^[S/]/.test(id) ? id : `${registrar}/${id}`;
}

/** The admitted phones in the cloud (TR-0025 7.2.1). They are remembered, so that an outage takes no rights away. */
export class Phones {
  #memory?: State<{ phones: string[] }>;
  #registrar?: string;
  #waiting = false;
  #invitedAt = -Infinity;
  #missingSince = new Map<string, number>();

  get ids(): readonly string[] {
    return this.#memory?.data.phones ?? [];
  }

  async load(ae: Gateway): Promise<void> {
    this.#memory = await ae.openState({ phones: [] as string[] });
    if (admitsAnyPhone(ae)) return;
    // An earlier run may have admitted others.
    const isAllowed = (id: string): boolean => ae.settings.allow.some((each) => id === each || id.endsWith(`/${each}`));
    await this.#remember(this.ids.filter(isAllowed));
  }

  /** Resolves with whether the phones have changed. */
  async refresh(ae: Gateway, isRoutine: boolean): Promise<boolean> {
    const before = this.ids;
    try {
      if (ae.cse.cst === IN_CSE) await this.#remember([]);
      else if (admitsAnyPhone(ae)) await this.#discover(ae);
      else if (ae.settings.allow.length > 0) await this.#admitNamed(ae, isRoutine);
      this.#waiting = false;
    } catch (error) {
      if (!(error instanceof OneM2MError)) throw error;
      if (!this.#waiting && !ae.signal.aborted) {
        ae.log.info({ reason: error.message, known: this.ids.length }, 'waiting for the IN-CSE, to admit its phones');
      }
      [this.#waiting, this.#registrar] = [true, undefined];
      this.#missingSince.clear();
    }
    return this.ids !== before;
  }

  /** Told whom to admit, it has no need to list the cloud's phones. */
  async #admitNamed(ae: Gateway, isRoutine: boolean): Promise<void> {
    if (performance.now() - this.#invitedAt < (isRoutine ? INVITE_EVERY_MS : INVITE_AGAIN_MS)) return;
    const registrar = (this.#registrar ??= await findRegistrar(ae));
    await this.#remember(ae.settings.allow.map((id) => at(registrar, id)));
    // The cloud may take long to answer, and a phone that is given its home needs no invitation.
    this.#invitedAt = performance.now();
    invite(ae, registrar, this.ids).catch((error: Error) => {
      const isRefusal = error instanceof OneM2MError && error.status === Status.originatorHasNoPrivilege;
      if (!isRefusal) this.#invitedAt = -Infinity;
      ae.log.debug({ reason: error.message }, 'cannot leave an invitation in the cloud');
    });
  }

  async #discover(ae: Application): Promise<void> {
    const registrar = (this.#registrar ??= await findRegistrar(ae));
    const found = (await discoverIds(ae, `${registrar}/-`, ResourceType.ae, Label.phone)).map((id) =>
      at(registrar, id),
    );
    const now = performance.now();
    const gone = this.ids.filter((id) => !found.includes(id));
    this.#missingSince = new Map(gone.map((id) => [id, this.#missingSince.get(id) ?? now]));
    const justGone = [...this.#missingSince].filter(([, since]) => now - since < GRACE_MS).map(([id]) => id);
    await this.#remember([...found, ...justGone]);
  }

  async #remember(ids: readonly string[]): Promise<void> {
    const phones = [...new Set(ids)].sort();
    if (phones.join() !== this.ids.join()) await this.#memory?.save({ phones });
  }
}
