import { type Application, OneM2MError, type State, Status } from 'onem2m-kit/ae';
import type { ContentInstance } from 'onem2m-kit/core';
import { messageOf } from '#core';
import { LampKeeper } from './lamp-keeper.js';
import { openDriver } from './lamp-settings.js';
import type { Lamp } from './lamp.js';
import { isLightState, type LightState } from './light-state.js';
import { type Agreed, Agreement, type Report } from './state-sync.js';

const LONGEST_LOGGED = 80;
const REPORT_RETRY_MS = 1000;

interface Memory extends Agreed {
  light: LightState;
  /** An independent lamp has yet to show `light`. Any other is given its state at every start. */
  isOwed: boolean;
}

interface Parts {
  readonly ae: Application;
  readonly memory: State<Memory>;
  readonly keeper: LampKeeper;
  readonly agreement: Agreement;
  readonly isIndependent: boolean;
  readonly publish: () => void;
}

/** The device around a lamp: it remembers its state, and has a page that shows it beside a wall switch. */
export class Bulb {
  readonly #lamp?: Lamp;
  #parts?: Parts;
  #report?: Report;
  #saved: Promise<void> = Promise.resolve();

  /** Without a lamp it takes the one that the flags of `LAMP_SETTINGS` name, or else a virtual one. */
  constructor(lamp?: Lamp) {
    this.#lamp = lamp;
  }

  /** The newest state, which the lamp shows unless it fails. */
  get state(): LightState {
    return this.#parts?.keeper.wanted ?? 'OFF';
  }

  /** Give this as the application's `start`. The lamp shows its last state even while the CSE is away. */
  readonly start = async (ae: Application): Promise<void> => {
    const { web, settings, log } = ae;
    const memory = await ae.openState<Memory>({ light: 'OFF', isOwed: false, stored: 'OFF', isUnreported: false });
    const driver = await openDriver(settings, log, this.#lamp);
    const { isIndependent = false } = driver;
    const agreement = new Agreement(memory.data);
    const keeper = new LampKeeper({
      driver,
      log,
      wanted: isLightState(memory.data.light) ? memory.data.light : 'OFF',
      isOwed: !isIndependent || memory.data.isOwed,
      onSwitched: () => {
        agreement.agreed.isUnreported = true;
        this.#reportNow();
      },
      onUpdate: () => {
        publish();
        void this.#save();
      },
    });
    const { name, format } = settings;
    const publish = web.live('/events', () => {
      const { shown: state = 'OFF', wanted, problem: lampError } = keeper;
      return { name, format, state, wanted, lampError, connected: this.#report !== undefined && !ae.signal.aborted };
    });
    this.#parts = { ae, memory, keeper, agreement, isIndependent, publish };

    web.health(async () => {
      await keeper.look();
      const { shown, wanted, problem } = keeper;
      const lamp = problem !== undefined ? 'failing' : shown ? 'ok' : 'starting';
      return { light: shown ?? 'OFF', wanted, lamp, lampError: problem };
    });
    web.router.put('/switch', async (context) => {
      await this.#flip((await web.readJson(context)).state);
      context.status = 204;
    });
    web.page(new URL('../web/', import.meta.url));
  };

  /** Give this as the application's `stop`. The lamp stays as it is. */
  readonly stop = async (): Promise<void> => {
    await this.#parts?.keeper.stop();
    await this.#saved;
  };

  /**
   * Passes the container's latest content to the lamp, without waiting for the lamp. Content other than ON or OFF is
   * logged and ignored. The instance tells a repeated command from one that was only read again.
   */
  async show(content: unknown, instance?: ContentInstance): Promise<void> {
    const { ae, keeper, agreement } = this.#started();
    const isCommand = agreement.isCommand(content, instance && `${instance.ri} ${instance.ct}`, keeper.wanted);
    if (!isLightState(content)) {
      const start = (typeof content === 'string' ? content : JSON.stringify(content ?? null)).slice(0, LONGEST_LOGGED);
      ae.log.warn({ content: start }, 'ignored content that is neither ON nor OFF');
    } else if (isCommand) keeper.command(content);
    this.#reportNow();
    await this.#save();
  }

  /**
   * Says, during set-up and after the first `show`, where the wall switch and a change made at the lamp send their
   * state. For the wall switch the lamp follows the CSE's notification, so it cannot disagree with the phone.
   */
  onSwitch(report: (state: LightState) => Promise<unknown>): void {
    const { ae, agreement, publish } = this.#started();
    if (ae.signal.aborted) return;
    this.#report = report;
    publish();
    ae.signal.addEventListener('abort', () => {
      this.#report = undefined;
      publish();
    });
    agreement.reconnected();
    this.#reportNow();
    ae.every(REPORT_RETRY_MS, () => agreement.report(this.state, report));
  }

  #started(): Parts {
    if (this.#parts) return this.#parts;
    throw new Error("this bulb has not started; give bulb.start as the application's start");
  }

  /** The repeated task takes over after a failure, and logs it. */
  #reportNow(): void {
    if (this.#report) this.#parts?.agreement.report(this.state, this.#report).catch(() => undefined);
  }

  #save(): Promise<void> {
    const { ae, memory, keeper, agreement, isIndependent } = this.#started();
    const now: Memory = { ...agreement.agreed, light: keeper.wanted, isOwed: isIndependent && keeper.isOwed };
    if (Object.entries(now).some(([key, value]) => memory.data[key as keyof Memory] !== value)) {
      this.#saved = memory
        .save(now)
        .catch((error: unknown) => ae.log.error({ reason: messageOf(error) }, "cannot save the lamp's state"));
    }
    return this.#saved;
  }

  async #flip(state: unknown): Promise<void> {
    if (!isLightState(state)) throw new OneM2MError(Status.badRequest, 'state must be "ON" or "OFF"');
    if (!this.#report) throw new OneM2MError(Status.targetNotReachable, 'this light is not connected to its gateway');
    await this.#report(state);
  }
}
