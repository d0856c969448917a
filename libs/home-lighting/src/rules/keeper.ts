/** The gateway's part: it keeps each rule's actions in step with the rule and the home. It has no part in a run. */
import { createHash } from 'node:crypto';
import { type Application, OneM2MError, Status } from 'onem2m-kit/ae';
import { type Action, EventType, type Notification, ResourceType, ResultContent } from '#core';
import type { Contents } from '../home/contents.js';
import { isAboutTarget, orIfRefused } from '../home/resources.js';
import { Name } from '../names.js';
import { type PlannedAction, planOf } from './plan.js';
import type { Rule } from './rule.js';
import {
  deleteIfThere,
  hasRole,
  Phase,
  readRules,
  ROLES,
  RULE_PREFIX,
  type RuleContainer,
  RULES,
  type StoredRule,
  Tag,
  tagOf,
  TIMER,
} from './stored.js';

const [OFF, CONTINUOUS] = [0, 3];
const LARGEST_RULE = 4096;
/** Enough to hold the last "began" beside what has ended it. */
const PHASES_KEPT = 4;

function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 12);
}

/** An action is named after all that it does, so that it is never edited: it is either right, or replaced. */
const nameOf = (action: PlannedAction): string => `${action.role}_${digestOf(action)}`;

const rankOf = (name: string): number => ROLES.findIndex((role) => name.startsWith(`${role}_`));

/** The limit on requests a second has the status of those on what is stored, and passes. */
function isLasting(error: unknown): error is OneM2MError {
  return isAboutTarget(error) && !error.message.includes('--max-rate');
}

class Keeper {
  contents?: Contents;
  survey?: () => void;
  isSubscribed = false;
  /** By rule ID. Trying again at once would be a loop, since taking back an attempt alerts the gateway. */
  readonly #refusals = new Map<string, string>();
  /** What they were refused with. After any change, there may be room. */
  #last?: { readonly contents: Contents; readonly wording: string };
  readonly #address: string;
  readonly #acpi: string[];

  constructor(
    private readonly ae: Application,
    private readonly again: () => void,
  ) {
    this.#address = `${ae.address}/${RULES}`;
    this.#acpi = [`${ae.cse.rn}/${Name.policy}`];
  }

  async reconcile(): Promise<void> {
    const { ae, contents } = this;
    if (!contents) return;
    if (!this.isSubscribed) await this.#subscribe();
    const { resource, rules, orphans } = await readRules(ae, this.#address).catch((error: unknown) => {
      // The container may be gone, and the next attempt then makes it.
      this.isSubscribed = false;
      throw error;
    });
    const zone = tagOf(resource, Tag.zone);
    const wording = digestOf([zone, rules.map(({ instance }) => instance.ri)]);
    if (contents !== this.#last?.contents || wording !== this.#last.wording) this.#refusals.clear();
    // A new rule may watch a value that its sensor had not yet reported at the last survey.
    if (this.#last && wording !== this.#last.wording) this.survey?.();
    this.#last = { contents, wording };
    const spoilt = rules.flatMap(({ rule, container }) => (rule ? [] : (container ?? [])));
    for (const { rn } of [...orphans, ...spoilt, ...rules.flatMap(({ superseded }) => superseded)])
      await deleteIfThere(ae, `${this.#address}/${rn}`);
    // One rule's trouble must not keep another from being paused.
    const errors: unknown[] = [];
    for (const stored of rules) {
      if (stored.rule) await this.#keep(stored, stored.rule, contents, zone).catch((error) => errors.push(error));
    }
    if (errors.length > 0) throw errors[0];
  }

  /** Not by `ensure`, which would cost a request at each of the SDK's checks. */
  async #subscribe(): Promise<void> {
    const { ae } = this;
    const attributes = { rn: RULES, acpi: this.#acpi, mbis: LARGEST_RULE };
    await ae.create('m2m:cnt', ae.address, attributes).catch(orIfRefused(undefined));
    const net = [EventType.updated, EventType.childCreated, EventType.childDeleted];
    const subscription = { rn: 'rules_sub', enc: { net, chty: [ResourceType.contentInstance] } };
    const handler = ({ sud }: Notification): void => {
      if (sud) this.isSubscribed = false;
      this.again();
    };
    this.isSubscribed = true;
    await ae.subscribe(this.#address, subscription, handler, { optional: true }).catch((error: Error) => {
      this.isSubscribed = false;
      ae.log.debug({ reason: error.message }, 'cannot subscribe to the rules');
    });
  }

  async #keep(stored: StoredRule, rule: Rule, contents: Contents, zone?: string): Promise<void> {
    const { ae } = this;
    const { id } = stored;
    const address = `${this.#address}/${RULE_PREFIX}${id}`;
    const { paused, ...sentence } = rule;
    const lbl = [Tag.sentence + digestOf(sentence)];
    const container = await this.#containerFor(stored, address, lbl);
    const actions = container['m2m:actr'] ?? [];
    try {
      if (!this.#refusals.has(id)) {
        const plan = planOf(rule, { contents, zone, container: address });
        const isTimed = plan.some(({ request }) => request.to === `${address}/${TIMER}`);
        if (isTimed && !container['m2m:cnt']?.some(({ rn }) => rn === TIMER))
          await ae.create('m2m:cnt', address, { rn: TIMER, acpi: this.#acpi, mni: 1 });
        await this.#install(address, actions, paused ? plan.filter(({ role }) => role !== 'begin') : plan);
      }
    } catch (error) {
      if (!isLasting(error)) throw error;
      this.#refusals.set(id, error.message);
      // The others stay, so that it finishes what it has begun.
      await this.#remove(
        address,
        actions.filter((action) => hasRole(action, 'begin')),
      );
    }
    const problem = this.#refusals.get(id);
    lbl.push(Tag.source + stored.instance.ri);
    if (problem) lbl.push(Tag.problem + encodeURIComponent(problem.toWellFormed()));
    if (lbl.join() === container.lbl?.join()) return;
    await ae.update('m2m:cnt', address, { lbl });
    if (problem) ae.log.warn({ rule: id, reason: problem }, 'a rule cannot run');
    else ae.log.info({ rule: id, paused }, 'set a rule up');
  }

  /** A rule that says something new starts afresh. */
  async #containerFor({ id, container }: StoredRule, address: string, lbl: string[]): Promise<RuleContainer> {
    const { ae } = this;
    const kept = container?.lbl?.[0] === lbl[0] ? container : undefined;
    if (container && !kept) await deleteIfThere(ae, address);
    const attributes = { rn: RULE_PREFIX + id, acpi: this.#acpi, lbl, mni: PHASES_KEPT };
    const present = kept ?? (await ae.create('m2m:cnt', this.#address, attributes));
    if (present.cni === 0) await ae.create('m2m:cin', address, { con: Phase.ended });
    return present;
  }

  /** If the CSE refuses one action, it takes back those that it has added. */
  async #install(address: string, present: readonly Action[], plan: readonly PlannedAction[]): Promise<void> {
    const missing = new Map(plan.map((action) => [nameOf(action), action]));
    // One that is off was left unfinished.
    await this.#remove(
      address,
      present.filter(({ rn, evm }) => evm === OFF || !missing.delete(rn)),
    );
    const added: { rn: string }[] = [];
    try {
      for (const [rn, action] of [...missing].sort(([a], [b]) => rankOf(a) - rankOf(b))) {
        added.push({ rn });
        await this.#create(address, rn, action);
      }
    } catch (error) {
      if (!isLasting(error)) throw error;
      await this.#remove(address, added);
      const verdict = error.status === Status.notAcceptable ? 'has no room for it' : 'refused it';
      throw new OneM2MError(error.status, `the home ${verdict}: ${error.message}`);
    }
  }

  async #remove(address: string, actions: readonly { rn: string }[]): Promise<void> {
    for (const { rn } of actions.toSorted((a, b) => rankOf(b.rn) - rankOf(a.rn)))
      await deleteIfThere(this.ae, `${address}/${rn}`);
  }

  /** It is off until its conditions are there. */
  async #create(parent: string, rn: string, planned: PlannedAction): Promise<void> {
    const { ae } = this;
    const { subject, dependencies = [], schedule, request } = planned;
    const [address, acpi] = [`${parent}/${rn}`, this.#acpi];
    const isWhole = dependencies.length === 0 && !schedule;
    await ae.create('m2m:actr', parent, {
      rn,
      acpi,
      ...(subject && { sri: subject.address, evc: subject.evc }),
      evm: isWhole ? CONTINUOUS : OFF,
      orc: request.to,
      // The answer is stored in `air`, where a phone needs only the statuses.
      apv: { ...request, fr: ae.id, rcn: ResultContent.nothing },
    });
    if (isWhole) return;
    const dep = [];
    for (const { address: rri, evc } of dependencies)
      dep.push((await ae.create('m2m:depr', address, { acpi, sfc: false, rri, evc })).ri);
    if (schedule)
      await ae.create('m2m:sch', address, {
        acpi,
        lbl: [Tag.zone + schedule.zone],
        se: { sce: [...schedule.entries] },
      });
    await ae.update('m2m:actr', address, { evm: CONTINUOUS, ...(dep.length > 0 && { dep }) });
  }
}

/**
 * For the gateway's set-up. Returns the function to give to `keepDevices`, by which it learns what the home holds. The
 * rules run with the gateway's rights, so they outlast the phone that made them.
 */
export function keepRules(ae: Application): (contents: Contents, survey: () => void) => void {
  const reconcile = ae.onCheck(({ isRoutine }) => (isRoutine && keeper.isSubscribed) || keeper.reconcile());
  const keeper: Keeper = new Keeper(ae, reconcile);
  return (contents, survey) => {
    keeper.contents = contents;
    keeper.survey = survey;
    reconcile();
  };
}
