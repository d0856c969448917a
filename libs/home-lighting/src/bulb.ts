import { type Application, OneM2MError, type State, Status } from 'onem2m-kit/ae';
import { type Lamp, virtualLamp } from './lamp.js';
import { isLightState, type LightState } from './light-state.js';

const LONGEST_LOGGED = 80;

/** The device around a lamp: it remembers its state, and has a page that shows it beside a wall switch. */
export class Bulb {
  readonly #lamp: Lamp;
  #state: LightState = 'OFF';
  #ae?: Application;
  #memory?: State<{ light: LightState }>;
  #report?: (state: LightState) => Promise<unknown>;
  #publish = (): void => undefined;

  constructor(lamp: Lamp = virtualLamp()) {
    this.#lamp = lamp;
  }

  /** The state last shown. */
  get state(): LightState {
    return this.#state;
  }

  /** Give this as the application's `start`. The lamp shows its last state even while the CSE is away. */
  readonly start = async (ae: Application): Promise<void> => {
    this.#ae = ae;
    this.#memory = await ae.openState({ light: this.#state });
    if (isLightState(this.#memory.data.light)) this.#state = this.#memory.data.light;
    await this.#lamp.write(this.#state);

    const { web, settings } = ae;
    const { name, format } = settings;
    web.health(async () => ({ light: await this.#lamp.read() }));
    this.#publish = web.live('/events', () => ({ name, format, state: this.#state, connected: this.#isConnected() }));
    web.router.put('/switch', async (context) => {
      await this.#flip((await web.readJson(context)).state);
      context.status = 204;
    });
    web.page(new URL('../web/', import.meta.url));
  };

  /** Drives the lamp. Content other than ON or OFF is logged and ignored. */
  async show(content: unknown): Promise<void> {
    if (!isLightState(content)) {
      const start = (typeof content === 'string' ? content : JSON.stringify(content ?? null)).slice(0, LONGEST_LOGGED);
      return this.#ae?.log.warn({ content: start }, 'ignored content that is neither ON nor OFF');
    }
    await this.#lamp.write(content);
    if (content === this.#state) return;
    this.#state = content;
    this.#publish();
    this.#ae?.log.info(`the lamp is ${content}`);
    await this.#memory
      ?.save({ light: content })
      .catch((error: unknown) => this.#ae?.log.error({ reason: String(error) }, "cannot save the lamp's state"));
  }

  /**
   * Says, during set-up, where the wall switch sends its state. The lamp then follows the CSE's notification,
   * so it cannot disagree with the phone.
   */
  onSwitch(report: (state: LightState) => Promise<unknown>): void {
    this.#report = report;
    this.#publish();
    this.#ae?.signal.addEventListener('abort', () => {
      this.#report = undefined;
      this.#publish();
    });
  }

  #isConnected(): boolean {
    return this.#report !== undefined && this.#ae?.signal.aborted === false;
  }

  async #flip(state: unknown): Promise<void> {
    if (!isLightState(state)) throw new OneM2MError(Status.badRequest, 'state must be "ON" or "OFF"');
    if (!this.#report) throw new OneM2MError(Status.targetNotReachable, 'this light is not connected to its gateway');
    await this.#report(state);
  }
}
