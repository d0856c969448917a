import type { Application } from 'onem2m-kit/ae';
import { ResourceType } from 'onem2m-kit/core';
import { Label } from 'onem2m-kit/home-lighting';
import { instanceFor, Light, orIfRefused } from './light.js';
import { Recurring } from './recurring.js';
import { hasCredentials } from './search.js';
import { Subscriptions } from './subscriptions.js';
import type { Failure, HomeView, State } from './view.js';

/** A gateway that hangs takes a long time to fail a request. The user is told sooner. */
const PATIENCE_MS = 2500;
/** The longest pauses: for a home that is away, one that takes no subscription, and one that has yet to admit the phone. */
const AWAY_MS = 4000;
const UNSUBSCRIBED_MS = 900;
const UNADMITTED_MS = 30_000;
const byName = new Intl.Collator('en', { numeric: true }).compare;

interface Phone {
  readonly ae: Application;
  readonly changed: () => void;
  readonly isFollowing: () => boolean;
  readonly remember: (isAdmitted: boolean) => void;
}

/** The lights on one CSE. Every request goes to the phone's registrar, which forwards it. */
export class Home {
  readonly firstLook: Promise<void>;
  /** It has invited the phone, or the user has named it. */
  isExpected = false;
  /** It has admitted the phone before, or is about to. */
  isAwaited = false;
  #name: string;
  #lights: Light[] = [];
  #group?: string;
  #problem?: string;
  #admissionChangedAt = performance.now();
  /** Every light of the last discovery, also before its state is known. */
  #discovered = new Map<string, Light>();
  #isAsked = false;
  /** They last as long as the registration whose signal this is. */
  #following?: { readonly signal: AbortSignal; readonly subscriptions: Subscriptions };
  readonly #round = new Recurring(() => this.#look());

  constructor(
    /** The CSE-ID. */
    readonly id: string,
    public isAdmitted: boolean,
    private readonly phone: Phone,
  ) {
    this.#name = id.slice(1);
    this.firstLook = this.look(true);
  }

  view(): HomeView {
    const lights = this.#lights.map((light) => light.view());
    const problem = this.#problem;
    return {
      id: this.id,
      name: this.#name,
      reachable: !problem,
      problem,
      group: this.#group,
      lights,
      devices: [],
      rooms: [],
      scenes: [],
    };
  }

  has(target: string): boolean {
    return target === this.#group || this.#lights.some(({ address }) => address === target);
  }

  /** With a page open, or `isAsked`, it discovers and reads. Without one it ends its subscriptions. */
  look(isAsked = false): Promise<void> {
    this.#isAsked ||= isAsked;
    return this.#round.run();
  }

  /** The cloud alerts the phone when a home on which it has a subscription falls silent. */
  check(isRoutine: boolean): void {
    if (this.#following && (!isRoutine || this.#following.subscriptions.isDue)) void this.look();
  }

  async switch(target: string, state: State): Promise<Failure[]> {
    const { ae, changed } = this.phone;
    const light = this.#lights.find(({ address }) => address === target);
    try {
      const failures = light ? await light.switch(state).then(() => []) : await this.#switchGroup(target, state);
      ae.log.info({ target, state }, 'switched');
      if (failures.length > 0) ae.log.warn({ failures }, 'some lights did not switch');
      changed();
      return failures;
    } catch (error) {
      void this.look();
      throw error;
    }
  }

  /** TR-0025 7.3.3. The request as a whole succeeds even when members fail. */
  async #switchGroup(group: string, state: State): Promise<Failure[]> {
    const answers = await this.phone.ae.createInGroup('m2m:cin', group, instanceFor(state));
    const unclaimed = new Set(answers);
    const failures: Failure[] = [];
    for (const light of this.#lights) {
      const answer = light.answerIn(answers);
      if (answer) unclaimed.delete(answer);
      if (answer && !answer.error) light.told({ ...answer.resource, con: state });
      else failures.push({ name: light.name, reason: answer?.error?.message ?? 'the group did not answer for it' });
    }
    for (const { address = 'a member', error } of unclaimed) {
      if (error) failures.push({ name: address, reason: error.message });
    }
    return failures;
  }

  async #look(): Promise<void> {
    const { ae, isFollowing } = this.phone;
    const isAsked = this.#isAsked;
    this.#isAsked = false;
    if (!isFollowing()) await this.#unsubscribe();
    if (!isFollowing() && !isAsked) return;
    try {
      const lights = await this.#discover();
      const made = this.#following?.subscriptions.made;
      // Before the read, so that nothing falls between the two.
      const isSubscribed = this.isAdmitted && isFollowing() && (await this.#subscriptions().keep(lights, this.#group));
      const askedAt = performance.now();
      const answers = this.#group
        ? await ae.retrieveFromGroup('m2m:cin', this.#group, 'la').catch(orIfRefused([]))
        : [];
      await Promise.all(lights.map((light) => light.read(answers, askedAt)));
      // Only now, so that a new light does not show before its state is known.
      this.#lights = lights;
      this.#report(undefined);
      // A light joined or left between the discovery and the subscription to the group.
      const isNew = this.#following?.subscriptions.made !== made;
      if (isSubscribed && isNew && answers.length !== lights.length) void this.look();
      if (isSubscribed) this.#round.settle();
      else if (this.isAdmitted) this.#round.retry(UNSUBSCRIBED_MS, isFollowing);
      else await this.#awaitAdmission();
    } catch (error) {
      this.#report((error as Error).message);
      this.#round.retry(AWAY_MS, () => isFollowing() && (this.isAdmitted || this.isExpected || this.isAwaited));
    }
  }

  /** 7.2.4: the light containers, then the group. Discovery shows only what the phone has rights on. */
  async #discover(): Promise<Light[]> {
    const impatience = setTimeout(() => this.#report('the home gateway does not answer'), PATIENCE_MS);
    const containers = await this.#find(ResourceType.container, Label.light).finally(() => clearTimeout(impatience));
    [this.#group] = containers.length > 0 || this.isAdmitted ? await this.#find(ResourceType.group, Label.group) : [];
    const seen = this.#group ?? containers[0];
    this.#name = seen?.replace(`${this.id}/`, '').split('/')[0] ?? this.#name;
    if (this.isAdmitted !== (seen !== undefined)) {
      this.isAdmitted = seen !== undefined;
      this.isAwaited = true;
      this.#admissionChangedAt = performance.now();
      this.#round.settle();
      this.phone.remember(this.isAdmitted);
    }
    const lights = containers
      .sort(byName)
      .map((address) => this.#discovered.get(address) ?? new Light(this.phone.ae, address));
    this.#discovered = new Map(lights.map((light) => [light.address, light]));
    return lights;
  }

  #find(type: number, label: string): Promise<string[]> {
    const { ae } = this.phone;
    const base = this.id === ae.cse.csi ? ae.cse.rn : `${this.id}/-`;
    return ae.discover(base, { ty: [type], lbl: [label] }).catch(orIfRefused([]));
  }

  /** A home that admits every phone has a container in which a new one asks it to look. */
  async #awaitAdmission(): Promise<void> {
    const { ae, isFollowing } = this.phone;
    const [arrivals] = hasCredentials(ae) ? [] : await this.#find(ResourceType.container, Label.arrivals);
    if (arrivals) await ae.create('m2m:cin', arrivals, { con: ae.id }).catch(orIfRefused(undefined));
    this.isAwaited ||= arrivals !== undefined;
    // A home that has lost its store admits the phone again within moments.
    const isRecent = performance.now() - this.#admissionChangedAt < UNADMITTED_MS;
    this.#round.retry(isRecent ? AWAY_MS : UNADMITTED_MS, () => isFollowing() && (this.isExpected || this.isAwaited));
  }

  #subscriptions(): Subscriptions {
    const { ae, changed } = this.phone;
    if (this.#following?.signal !== ae.signal) {
      this.#following = { signal: ae.signal, subscriptions: new Subscriptions(ae, changed, () => void this.look()) };
    }
    return this.#following.subscriptions;
  }

  async #unsubscribe(): Promise<void> {
    const following = this.#following;
    this.#following = undefined;
    if (this.phone.ae.ready) await following?.subscriptions.end();
  }

  #report(problem: string | undefined): void {
    const { ae, changed } = this.phone;
    if (this.isAdmitted || this.isExpected) {
      if (problem && !this.#problem) ae.log.warn({ home: this.id, reason: problem }, 'cannot reach the home');
      if (!problem && this.#problem) ae.log.info({ home: this.id }, 'reached the home again');
    }
    this.#problem = problem;
    changed();
  }
}
