import { randomBytes } from 'node:crypto';
import { type Client, OneM2MError, Status } from 'onem2m-kit/ae';
import { badRequest, cseIdOf, isTimeZone, parseTimestamp, quote, ResourceType } from '#core';
import { orIfRefused } from '../home/resources.js';
import { type OtherAction, pauseOtherAction, readOtherAction } from './other-actions.js';
import { failuresOf, type RunFailure } from './outcome.js';
import { checkRule, type Rule } from './rule.js';
import {
  deleteIfThere,
  hasRole,
  Phase,
  readRules,
  RULE_ID,
  RULE_PREFIX,
  RULES,
  type StoredRule,
  Tag,
  tagOf,
} from './stored.js';

export interface RuleStatus {
  readonly id: string;
  /** Absent if what was stored is no rule. `text` then has that. */
  readonly rule?: Rule;
  readonly text?: string;
  /** The gateway has yet to act on the last change. Until then the rule runs as it did before. */
  readonly isPending: boolean;
  /** Why it cannot run. */
  readonly problem?: string;
  /** Milliseconds since 1970. */
  readonly lastRun?: number;
  /** What has gone wrong since that run began. */
  readonly failures: readonly RunFailure[];
}

export interface RuleList {
  readonly timeZone?: string;
  /** In the order of their IDs, which for those that `save` chooses is the order in which they were made. */
  readonly rules: readonly RuleStatus[];
  /** The resources to subscribe to, for their updates and children, in order to hear of every change to this list. */
  readonly sources: readonly string[];
}

const MOST_OTHER_ACTIONS = 500;

function decoded(text: string | undefined): string | undefined {
  try {
    return text && decodeURIComponent(text);
  } catch {
    return text;
  }
}

function statusOf({ id, instance, rule, fault, container }: StoredRule): RuleStatus {
  const { con } = instance;
  if (!rule) {
    const text = typeof con === 'string' ? con : JSON.stringify(con);
    return { id, text, isPending: false, problem: fault, failures: [] };
  }
  const isPending = tagOf(container, Tag.source) !== instance.ri;
  const runs = container?.['m2m:cin']?.filter((each) => each.con === Phase.began) ?? [];
  const lastRun = runs.length > 0 ? Math.max(...runs.map(({ ct }) => parseTimestamp(ct) ?? 0)) : undefined;
  const problem = isPending ? undefined : decoded(tagOf(container, Tag.problem));
  return { id, rule, isPending, problem, lastRun, failures: failuresOf(container?.['m2m:actr'] ?? [], lastRun) };
}

/** A scene may have hundreds of actions. They start together, so the results are in when the last has its own. */
function sourcesOf({ rule, container }: StoredRule): string[] {
  if (!rule || !container) return [];
  const actions = container['m2m:actr'] ?? [];
  const roles = 'at' in rule.when ? (['do', 'undo', 'begin'] as const) : (['do', 'undo'] as const);
  return [container, ...roles.flatMap((role) => actions.filter((each) => hasRole(each, role)).slice(-2))].map(
    ({ ri }) => ri,
  );
}

/** The rules of one home, for any AE that the home has admitted. Its gateway makes them run: see `keepRules`. */
export class HomeRules {
  readonly #client: Client;
  readonly #address: string;

  /** `gateway` is the address of the gateway's AE, such as `-/gateway_ae` or `/mn-cse/-/gateway_ae`. */
  constructor(client: Client, gateway: string) {
    this.#client = client;
    this.#address = `${gateway}/${RULES}`;
  }

  /** One request, however many rules there are. */
  async read(): Promise<RuleList> {
    const { resource, rules } = await readRules(this.#client, this.#address);
    const host = cseIdOf(this.#address);
    return {
      timeZone: tagOf(resource, Tag.zone),
      rules: rules.map(statusOf).sort((a, b) => (a.id < b.id ? -1 : 1)),
      sources: [resource.ri, ...rules.flatMap(sourcesOf)].map((id) => (host ? `${host}/${id}` : id)),
    };
  }

  /** The actions in the home that belong to no rule, as far as this AE may read them. */
  async readOthers(): Promise<OtherAction[]> {
    const others: OtherAction[] = [];
    for (const address of (await this.#findOthers()).slice(0, MOST_OTHER_ACTIONS)) {
      const other = await readOtherAction(this.#client, address).catch(orIfRefused(undefined));
      if (other) others.push(other);
    }
    return others;
  }

  /** Stores a rule, in place of any that has the ID. Resolves with the ID. */
  async save(rule: Rule, id = Date.now().toString(36) + randomBytes(3).toString('hex')): Promise<string> {
    checkRule(rule);
    if (!RULE_ID.test(id)) throw badRequest(`a rule's ID has up to 64 letters, digits, - and _; not ${quote(id)}`);
    const instance = { lbl: [Tag.rule + id], cnf: 'application/json:0', con: JSON.stringify(rule) };
    await this.#client.create('m2m:cin', this.#address, instance);
    return id;
  }

  /** Takes the ID of a rule or of another action. A paused rule still switches back what it has switched. */
  async pause(id: string, paused: boolean): Promise<void> {
    const stored = await this.#find(id);
    if (!stored) return pauseOtherAction(this.#client, id, paused);
    if (!stored.rule) throw badRequest(`that is no rule, so it does not run: ${stored.fault}`);
    await this.save({ ...stored.rule, paused: paused || undefined }, id);
  }

  /** Takes the ID of a rule or of another action. */
  async remove(id: string): Promise<void> {
    const stored = await this.#find(id);
    if (!stored) return this.#client.delete(id);
    // Oldest first, so that no earlier wording comes back. With its actions, so that it stops without the gateway.
    const names = [...stored.superseded, stored.instance].map(({ rn }) => rn);
    for (const name of [...names, RULE_PREFIX + id]) await deleteIfThere(this.#client, `${this.#address}/${name}`);
  }

  /** Takes an IANA name, such as `Europe/Berlin`. */
  async setTimeZone(zone: string): Promise<void> {
    if (typeof zone !== 'string' || !isTimeZone(zone))
      throw badRequest(`${quote(zone)} is no time zone; name one such as Europe/Berlin`);
    const { lbl = [] } = await this.#client.retrieve('m2m:cnt', this.#address);
    const others = lbl.filter((label) => !label.startsWith(Tag.zone));
    await this.#client.update('m2m:cnt', this.#address, { lbl: [...others, Tag.zone + zone] });
  }

  /** Undefined for another action. */
  async #find(id: string): Promise<StoredRule | undefined> {
    const stored = (await readRules(this.#client, this.#address)).rules.find((each) => each.id === id);
    if (stored || (await this.#findOthers()).includes(id)) return stored;
    throw new OneM2MError(Status.notFound, 'the home has no such rule; it may just have been deleted');
  }

  async #findOthers(): Promise<string[]> {
    const host = cseIdOf(this.#address);
    const found = await this.#client.discover(host ? `${host}/-` : '-', { ty: [ResourceType.action] });
    const own = `/${this.#address.split('/').slice(-2).join('/')}/${RULE_PREFIX}`;
    return found.filter((address) => !address.includes(own));
  }
}
