import { randomBytes } from 'node:crypto';
import { asGuest, inRelease, nameIn, withoutDefaultPolicy } from './adapt.js';
import type { Exchange, GuideRequest, Message } from './exchange.js';
import { type Outcome, Replay, type Target } from './replay.js';
import { Receiver } from './wire.js';

export interface VisitOptions extends Target {
  /** Without one, the requests are those of 2017. */
  readonly release?: string;
  /** Who may create a policy under the MN-CSE's CSEBase. */
  readonly installer: string;
  /** Reads and removes what the run's own identities may not. */
  readonly admin?: string;
  /** The IN-CSE's policy of clause 8.2, where its CSEBase does not link it. */
  readonly policy?: string;
}

export interface Result extends Outcome {
  readonly clause: string;
  readonly title: string;
  readonly seconds: number;
}

/** A resource directly under a CSEBase. All else that the run creates lies below these. */
interface Created {
  readonly host: GuideRequest['host'];
  readonly path: string;
  readonly owners: readonly string[];
}

const succeeded = (response?: Message): boolean => response?.start.startsWith('2') === true;

function attributesOf(response: Message | undefined): { ri?: unknown; acpi?: unknown[] } {
  try {
    return ((succeeded(response) && Object.values(JSON.parse(response?.body ?? '') as object)[0]) as object) || {};
  } catch {
    return {};
  }
}

/** A replay on somebody else's CSEs, which may be in use. It changes nothing but what it creates itself. */
export class Visit {
  /** Ends every name that this run gives. */
  readonly tag = randomBytes(4).toString('hex');
  readonly #options: VisitOptions;
  readonly #replay: Replay;
  readonly #standIn = new Receiver();
  readonly #created: Created[] = [];

  constructor(options: VisitOptions) {
    this.#options = options;
    this.#replay = new Replay(options, { shared: true, standard: options.release !== undefined });
  }

  /** Throws when a CSE does not answer, before anything is created. */
  async begin(): Promise<void> {
    const { known } = this.#replay;
    await this.#replay.listen();
    const name = `conformance_${this.tag}`;
    known.set('standIn', `/${name}`).set('standInId', name).set('standInName', name);
    const url = await this.#standIn.listen(this.#options.host ?? '127.0.0.1');
    known.set('standInUrl', url).set('standInHost', new URL(url).host);

    const { admin = '{mn}', policy } = this.#options;
    const readBase = (host: 'in' | 'mn'): Promise<Message> =>
      this.#ask(host, 'GET', `/{${host}Name}`, admin).catch((error: unknown) => {
        const cause = (error as NodeJS.ErrnoException).code ?? String(error);
        throw new Error(`no answer from ${known.get(`${host}Url`)} (${cause}); check --${host}`, { cause: error });
      });
    const link = policy ?? attributesOf(await readBase('in')).acpi?.[0];
    await readBase('mn');
    if (typeof link === 'string') this.#replay.learnPolicy(link);
  }

  async play(printed: Exchange): Promise<Result> {
    const { release, installer } = this.#options;
    let exchange = asGuest(printed, this.tag, installer);
    if (release) exchange = inRelease(exchange, release);
    if (!this.#replay.known.has('defaultPolicy')) exchange = withoutDefaultPolicy(exchange);
    const started = performance.now();
    const outcome = await this.#replay.play(exchange);
    const seconds = (performance.now() - started) / 1000;
    const { creates } = exchange.expected;
    if (creates && outcome.sent && 'request' in exchange) await this.#note(exchange.request, creates.as, outcome);
    return { clause: exchange.clause, title: exchange.title, seconds, ...outcome };
  }

  /** Removes what the run created. Resolves with whatever is left, and why. */
  async end(): Promise<string[]> {
    const left: string[] = [];
    // Newest first: the policy outlasts the applications that link it.
    for (const created of this.#created.splice(0).reverse()) {
      const trouble = await this.#remove(created);
      if (trouble) left.push(this.#replay.known.fillText(`{${created.host}Url}${created.path}`) + ` (${trouble})`);
    }
    this.#replay.close();
    this.#standIn.close();
    return left;
  }

  async #note(request: GuideRequest, as: string, { received }: Outcome): Promise<void> {
    const { known } = this.#replay;
    const { host, headers } = request;
    const parent = request.path.replace(/\?.*/, '');
    const name = nameIn(request);
    const path = `${parent}/${name ?? 'la'}`;
    const sender = headers['X-M2M-Origin'] ?? '';
    const owner = as === 'policy' ? `Cgateway_ae_${this.tag}` : sender === 'C' ? `C${name}` : sender;
    // Even without a good answer: the CSE may have acted, and the name is this run's own.
    const isTop = parent.endsWith('Name}') && !received?.start.startsWith('4');
    if (!known.has(as) && succeeded(received)) {
      // One missing header should fail one exchange, not all that follow.
      for (const origin of this.#withFallbacks([owner, sender])) {
        const { ri } = attributesOf(await this.#ask(host, 'GET', path, origin).catch(() => undefined));
        if (typeof ri === 'string' && /^[\w.-]+$/.test(ri)) known.set(as, ri);
        if (known.has(as)) break;
      }
    }
    // A CSE that chose the AE-ID itself knows the application by that.
    const chosen = sender === 'C' ? known.get(as) : undefined;
    if (isTop) this.#created.push({ host, path, owners: [owner, chosen ?? sender] });
  }

  async #remove({ host, path, owners }: Created): Promise<string | undefined> {
    let trouble: string | undefined;
    for (const origin of this.#withFallbacks(owners)) {
      const response = await this.#ask(host, 'DELETE', path, origin).catch(String);
      if (typeof response === 'string') return response;
      if (succeeded(response) || response.start.startsWith('404')) return undefined;
      trouble ??= `${response.start} ${response.body}`.trim();
    }
    return trouble;
  }

  #withFallbacks(originators: readonly string[]): Set<string> {
    const { admin } = this.#options;
    return new Set([...originators.filter((each) => each !== 'C'), ...(admin ? [admin] : [])]);
  }

  #ask(host: 'in' | 'mn', method: 'GET' | 'DELETE', path: string, origin: string): Promise<Message> {
    // Not under test, so it goes in the form that most CSEs take.
    const headers = { 'X-M2M-Origin': origin, 'X-M2M-RVI': this.#options.release ?? '3' };
    return this.#replay.ask({ host, method, path, headers });
  }
}
