import type { Command, CommandResult, Failure, HomeView, LightView, PhoneView, State } from '../src/view.js';

/** A command that failed, wholly or for some lights. */
export interface Mishap {
  readonly state: State;
  readonly failures: readonly Failure[];
}

interface Tap extends Command {
  readonly home: string;
  readonly name: string;
  readonly lights: readonly string[];
}

const RECONNECT_MS = 1000;
const COMMAND_TIMEOUT_MS = 20_000;

async function send({ target, state }: Command): Promise<CommandResult> {
  const response = await fetch('api/state', {
    method: 'PUT',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ target, state }),
    signal: AbortSignal.timeout(COMMAND_TIMEOUT_MS),
  }).catch(() => {
    throw new Error('the phone application does not answer');
  });
  if (!response.ok) throw new Error(((await response.json()) as { error: string }).error);
  return (await response.json()) as CommandResult;
}

/** The page's state: the server's latest view, overlaid with the taps that it has not answered yet. */
export class Remote {
  view?: PhoneView;
  /** The page has lost the server that it came from. */
  lost = false;
  mishap?: Mishap;
  private taps: Tap[] = [];
  private events?: EventSource;

  constructor(private readonly changed: () => void) {}

  /** A hidden page lets go of its connection, and the server then ends its subscriptions. */
  connect(): void {
    document.addEventListener('visibilitychange', () => this.listen());
    this.listen();
    this.changed();
  }

  stateOf(light: LightView): State | null {
    return this.taps.findLast((tap) => tap.lights.includes(light.id))?.state ?? light.state;
  }

  isBusy(target: string): boolean {
    return this.taps.some((tap) => tap.target === target || tap.lights.includes(target));
  }

  switchLight(home: HomeView, light: LightView, state: State): void {
    this.enqueue({ home: home.id, target: light.id, name: light.name, lights: [light.id], state });
  }

  switchAll(home: HomeView, state: State): void {
    const lights = home.lights.filter((light) => light.grouped).map((light) => light.id);
    if (home.group) this.enqueue({ home: home.id, target: home.group, name: 'all lights', lights, state });
  }

  dismiss(): void {
    this.mishap = undefined;
    this.changed();
  }

  private listen(): void {
    this.events?.close();
    if (document.hidden) return;
    const events = (this.events = new EventSource('api/events'));
    let first = true;
    events.onmessage = ({ data }: MessageEvent<string>) => {
      // A restarted server counts its revisions anew.
      if (first) this.view = undefined;
      first = this.lost = false;
      this.accept(JSON.parse(data) as PhoneView);
      this.changed();
    };
    events.onerror = () => {
      events.close();
      this.lost = true;
      this.changed();
      setTimeout(() => this.listen(), RECONNECT_MS);
    };
  }

  private accept(view: PhoneView): void {
    if (view.revision >= (this.view?.revision ?? 0)) this.view = view;
  }

  private enqueue(tap: Tap): void {
    const idle = !this.taps.some(({ home }) => home === tap.home);
    this.taps.push(tap);
    this.dismiss();
    if (idle) void this.deliver(tap);
  }

  /** A home's taps go one at a time, so that the last one is also the last to arrive. */
  private async deliver(tap: Tap): Promise<void> {
    try {
      const { failures, view } = await send(tap);
      this.accept(view);
      if (failures.length > 0) this.mishap = { state: tap.state, failures };
    } catch (error) {
      this.mishap = { state: tap.state, failures: [{ name: tap.name, reason: (error as Error).message }] };
    }
    this.taps = this.taps.filter((each) => each !== tap);
    this.changed();
    const next = this.taps.find(({ home }) => home === tap.home);
    if (next) void this.deliver(next);
  }
}
