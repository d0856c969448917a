import type { Application } from 'onem2m-kit/ae';
import { ResourceType } from 'onem2m-kit/core';
import { Home, Label, orIfRefused } from 'onem2m-kit/home-lighting';
import { Recurring } from './recurring.js';
import { hasCredentials } from './search.js';
import type { HomeView } from './view.js';

/** A gateway that hangs takes a long time to fail a request. The user is told sooner. */
const PATIENCE_MS = 2500;
/** The longest pauses: for a home that is away, one that takes no subscription, and one that has yet to admit the phone. */
const AWAY_MS = 4000;
const UNSUBSCRIBED_MS = 900;
const UNADMITTED_MS = 30_000;

interface Phone {
  readonly ae: Application;
  readonly changed: () => void;
  readonly isFollowing: () => boolean;
  readonly remember: (isAdmitted: boolean) => void;
}

/** When to read one home, and how the phone stands with it. Every request goes to the phone's registrar, which forwards it. */
export class HomeLink {
  readonly home: Home;
  readonly firstLook: Promise<void>;
  /** It has invited the phone, or the user has named it. */
  isExpected = false;
  /** It has admitted the phone before, or is about to. */
  isAwaited = false;
  #problem?: string;
  #admissionChangedAt = performance.now();
  #isAsked = false;
  readonly #round = new Recurring(() => this.#look());

  constructor(
    /** The CSE-ID. */
    readonly id: string,
    public isAdmitted: boolean,
    private readonly phone: Phone,
  ) {
    this.home = new Home(phone.ae, id, { onChange: phone.changed, onDoubt: () => void this.look() });
    this.firstLook = this.look(true);
  }

  view(): HomeView {
    const [{ id, home }, problem] = [this, this.#problem];
    return { id, name: home.name ?? id.slice(1), reachable: !problem, problem, ...home.view() };
  }

  /** With a page open, or `isAsked`, it discovers and reads. Without one it ends its subscriptions. */
  look(isAsked = false): Promise<void> {
    this.#isAsked ||= isAsked;
    return this.#round.run();
  }

  /** The cloud alerts the phone when a home on which it has a subscription falls silent. */
  check(isRoutine: boolean): void {
    const { isRenewalDue } = this.home;
    if (isRenewalDue !== undefined && (!isRoutine || isRenewalDue)) void this.look();
  }

  async #look(): Promise<void> {
    const { isFollowing } = this.phone;
    const isAsked = this.#isAsked;
    this.#isAsked = false;
    if (!isFollowing()) await this.home.stopFollowing();
    if (!isFollowing() && !isAsked) return;
    const impatience = setTimeout(() => this.#report('the home gateway does not answer'), PATIENCE_MS);
    const onDiscovered = (isAdmitted: boolean): void => {
      clearTimeout(impatience);
      this.#admit(isAdmitted);
    };
    try {
      const isSubscribed = await this.home.read({ follow: isFollowing(), onDiscovered });
      this.#report(undefined);
      if (isSubscribed) this.#round.settle();
      else if (this.isAdmitted) this.#round.retry(UNSUBSCRIBED_MS, isFollowing);
      else await this.#awaitAdmission();
    } catch (error) {
      clearTimeout(impatience);
      this.#report((error as Error).message);
      this.#round.retry(AWAY_MS, () => isFollowing() && (this.isAdmitted || this.isExpected || this.isAwaited));
    }
  }

  #admit(isAdmitted: boolean): void {
    if (this.isAdmitted === isAdmitted) return;
    this.isAdmitted = isAdmitted;
    this.isAwaited = true;
    this.#admissionChangedAt = performance.now();
    this.#round.settle();
    this.phone.remember(isAdmitted);
  }

  /** A home that admits every phone has a container in which a new one asks it to look. */
  async #awaitAdmission(): Promise<void> {
    const { ae, isFollowing } = this.phone;
    const base = this.id === ae.cse.csi ? ae.cse.rn : `${this.id}/-`;
    const criteria = { ty: [ResourceType.container], lbl: [Label.arrivals] };
    const [arrivals] = hasCredentials(ae) ? [] : await ae.discover(base, criteria).catch(orIfRefused([]));
    if (arrivals) await ae.create('m2m:cin', arrivals, { con: ae.id }).catch(orIfRefused(undefined));
    this.isAwaited ||= arrivals !== undefined;
    // A home that has lost its store admits the phone again within moments.
    const isRecent = performance.now() - this.#admissionChangedAt < UNADMITTED_MS;
    this.#round.retry(isRecent ? AWAY_MS : UNADMITTED_MS, () => isFollowing() && (this.isExpected || this.isAwaited));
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
