import { compare } from './compare.js';
import type { Difference, Exchange, Format, GuideRequest, Message } from './exchange.js';
import { Known } from './known.js';
import { Receiver, send } from './wire.js';
import { toXml } from './xml.js';

export interface CseUnderTest {
  readonly url: string;
  /** With its slash. */
  readonly id: string;
  readonly name: string;
}

/** Two CSEs that hold none of the guide's resources, the MN-CSE registered with the IN-CSE. */
export interface Target {
  readonly in: CseUnderTest;
  readonly mn: CseUnderTest;
  readonly format: Format;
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
}

/** One pass through the guide. Each exchange builds on those before it, so play them in order. */
export class Replay {
  readonly #target: Target;
  readonly #known = new Known();
  readonly #lights = { 1: new Receiver(), 2: new Receiver() };

  private constructor(target: Target) {
    this.#target = target;
    for (const host of ['in', 'mn'] as const) {
      const { url, id, name } = target[host];
      this.#known.set(host, id).set(`${host}Id`, id.slice(1)).set(`${host}Name`, name);
      this.#known.set(`${host}Url`, new URL(url).origin).set(`${host}Host`, new URL(url).host);
    }
  }

  static async start(target: Target): Promise<Replay> {
    const replay = new Replay(target);
    try {
      for (const [number, light] of Object.entries(replay.#lights)) {
        const url = await light.listen();
        replay.#known.set(`lightUrl${number}`, url).set(`lightHost${number}`, new URL(url).host);
      }
      await replay.#prepare();
      return replay;
    } catch (error) {
      replay.close();
      throw error;
    }
  }

  /** Never throws: a failure to send or receive is a difference too. */
  async play(exchange: Exchange): Promise<Outcome> {
    let sent: Message | undefined;
    let received: Message | undefined;
    try {
      if ('request' in exchange) {
        sent = this.#write(exchange.request);
        received = await send(this.#target[exchange.request.host].url, sent);
      } else received = await this.#lights[exchange.notified].next();
      return { sent, received, differences: compare(exchange.expected, received, this.#target.format, this.#known) };
    } catch (error) {
      const difference = { where: 'exchange', expected: exchange.expected.start, actual: String(error) };
      return { sent, received, differences: [difference] };
    }
  }

  close(): void {
    for (const light of Object.values(this.#lights)) light.close();
  }

  #write({ host, method, path, headers, body }: GuideRequest): Message {
    const content = body && this.#known.fill(body);
    return {
      start: `${method} ${this.#known.fillText(path)}`,
      // The guide's Host header holds the scheme too.
      headers: this.#known.fill({ Host: `{${host}Url}`, ...headers }),
      body: !content ? '' : this.#target.format === 'xml' ? toXml(content) : JSON.stringify(content, null, 2),
    };
  }

  /** Learns the default policy that 8.2 assumes, and withdraws the MN-CSE's own registration to make room for 8.7.2. */
  async #prepare(): Promise<void> {
    const ask = async (method: 'GET' | 'DELETE', path: string): Promise<string> => {
      const headers = { 'X-M2M-Origin': '{mn}', 'X-M2M-RI': `prepare-${path}`, Accept: 'application/json' };
      const request = this.#write({ host: 'in', method, path, headers });
      const response = await send(this.#target.in.url, request);
      if (response.start.startsWith('200')) return response.body;
      throw new Error(`the IN-CSE answered ${request.start} with ${response.start} ${response.body}`);
    };
    const base = '/~{in}/{inName}';
    const { 'm2m:cb': cse } = JSON.parse(await ask('GET', base)) as { 'm2m:cb'?: { acpi?: string[] } };
    const policy = cse?.acpi?.[0];
    if (!policy) throw new Error("the IN-CSE's CSEBase links no policy, which clause 8.2 assumes");
    this.#known.set('defaultPolicyLink', policy);
    this.#known.set('defaultPolicy', policy.startsWith('/') ? policy : `${this.#target.in.id}/${policy}`);
    const found = JSON.parse(await ask('GET', `${base}?fu=1&ty=16&csi={mn}`)) as { 'm2m:uril'?: string[] };
    for (const address of found['m2m:uril'] ?? []) {
      await ask('DELETE', address.startsWith('/') ? `/~${address}` : `/${address}`);
    }
  }
}
