import { compare, type Latitude } from './compare.js';
import type { Difference, Exchange, Format, GuideRequest, Message } from './exchange.js';
import { Known, Unknown } from './placeholders.js';
import { PATIENCE_MS, Receiver, send } from './wire.js';
import { toXml } from './xml.js';

export interface CseUnderTest {
  readonly url: string;
  /** With its slash. */
  readonly id: string;
  readonly name: string;
}

/** Two CSEs, the MN-CSE registered with the IN-CSE. */
export interface Target {
  readonly in: CseUnderTest;
  readonly mn: CseUnderTest;
  readonly format: Format;
  /** The address of this machine at which the MN-CSE reaches the lights. */
  readonly host?: string;
  readonly timeoutMs?: number;
}

/** The identities of clause 8.3. */
export const guideIdentities = {
  in: { id: '/in-cse', name: 'server' },
  mn: { id: '/mn-cse', name: 'home_gateway' },
} as const;

export interface Outcome {
  readonly sent?: Message;
  readonly received?: Message;
  /** Empty when the exchange went as printed. */
  readonly differences: readonly Difference[];
  /** It could not be judged, because an earlier exchange failed. */
  readonly blocked?: boolean;
}

/** One pass through the guide. Each exchange builds on those before it, so play them in order. */
export class Replay {
  readonly known = new Known();
  readonly #target: Target;
  readonly #latitude: Latitude;
  readonly #timeoutMs: number;
  readonly #lights = { 1: new Receiver(), 2: new Receiver() };

  constructor(target: Target, latitude: Latitude = {}) {
    this.#target = target;
    this.#latitude = latitude;
    this.#timeoutMs = target.timeoutMs ?? PATIENCE_MS;
    for (const host of ['in', 'mn'] as const) {
      const { url, id, name } = target[host];
      this.known.set(host, id).set(`${host}Id`, id.slice(1)).set(`${host}Name`, name);
      this.known.set(`${host}Url`, new URL(url).origin).set(`${host}Host`, new URL(url).host);
    }
  }

  /** For the exchanges as printed, on CSEs started for them: it deletes the MN-CSE's registration. Otherwise use `Visit`. */
  static async start(target: Target): Promise<Replay> {
    const replay = new Replay(target);
    try {
      await replay.listen();
      await replay.#prepare();
      return replay;
    } catch (error) {
      replay.close();
      throw error;
    }
  }

  async listen(): Promise<void> {
    for (const [number, light] of Object.entries(this.#lights)) {
      const url = await light.listen(this.#target.host ?? '127.0.0.1');
      this.known.set(`lightUrl${number}`, url).set(`lightHost${number}`, new URL(url).host);
    }
  }

  /** Never throws: a failure to send or receive is a difference too. */
  async play(exchange: Exchange): Promise<Outcome> {
    let sent: Message | undefined;
    let received: Message | undefined;
    try {
      if ('request' in exchange) {
        sent = this.#write(exchange.request);
        received = await send(this.#target[exchange.request.host].url, sent, this.#timeoutMs);
      } else {
        // Throws rather than wait for the notification of something that never happened.
        this.known.fill(exchange.expected.body ?? {});
        received = await this.#lights[exchange.notified].next(this.#timeoutMs);
      }
      const differences = compare(exchange.expected, received, this.#target.format, this.known, this.#latitude);
      return { sent, received, differences };
    } catch (error) {
      const difference = { where: 'exchange', expected: exchange.expected.start, actual: String(error) };
      return { sent, received, differences: [difference], blocked: error instanceof Unknown };
    }
  }

  /** A request beside the guide's, answered in JSON. */
  ask(request: Omit<GuideRequest, 'body'>): Promise<Message> {
    const own = { Host: `{${request.host}Host}`, 'X-M2M-RI': crypto.randomUUID(), Accept: 'application/json' };
    const message = this.#write({ ...request, headers: { ...own, ...request.headers } });
    return send(this.#target[request.host].url, message, this.#timeoutMs);
  }

  /** The policy of the IN-CSE that clause 8.2 assumes, as the CSEBase links it. */
  learnPolicy(link: string): void {
    this.known.set('defaultPolicyLink', link);
    this.known.set('defaultPolicy', link.startsWith('/') ? link : `${this.#target.in.id}/${link}`);
  }

  close(): void {
    for (const light of Object.values(this.#lights)) light.close();
  }

  #write({ host, method, path, headers, body }: GuideRequest): Message {
    const content = body && this.known.fill(body);
    return {
      start: `${method} ${this.known.fillText(path)}`,
      // The guide's Host header holds the scheme too.
      headers: this.known.fill({ Host: `{${host}Url}`, ...headers }),
      body: !content ? '' : this.#target.format === 'xml' ? toXml(content) : JSON.stringify(content, null, 2),
    };
  }

  /** Learns the default policy, and withdraws the MN-CSE's own registration to make room for 8.7.2. */
  async #prepare(): Promise<void> {
    const ask = async (method: 'GET' | 'DELETE', path: string): Promise<string> => {
      const response = await this.ask({ host: 'in', method, path, headers: { 'X-M2M-Origin': '{mn}' } });
      if (response.start.startsWith('200')) return response.body;
      throw new Error(`the IN-CSE answered ${method} ${path} with ${response.start} ${response.body}`);
    };
    const base = '/~{in}/{inName}';
    const { 'm2m:cb': cse } = JSON.parse(await ask('GET', base)) as { 'm2m:cb'?: { acpi?: string[] } };
    const policy = cse?.acpi?.[0];
    if (!policy) throw new Error("the IN-CSE's CSEBase links no policy, which clause 8.2 assumes");
    this.learnPolicy(policy);
    const found = JSON.parse(await ask('GET', `${base}?fu=1&ty=16&csi={mn}`)) as { 'm2m:uril'?: string[] };
    for (const address of found['m2m:uril'] ?? []) {
      await ask('DELETE', address.startsWith('/') ? `/~${address}` : `/${address}`);
    }
  }
}
