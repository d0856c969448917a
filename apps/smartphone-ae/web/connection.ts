import type { PhoneView } from '../src/view.js';

const RECONNECT_MS = 1000;

/** The server's latest view. A hidden page lets go of its stream, and the server then ends its subscriptions. */
export class Connection {
  view?: PhoneView;
  /** Why the page has lost the server that it came from. */
  lost?: 'silent' | 'unpaired';
  private events?: EventSource;

  constructor(private readonly changed: () => void) {}

  open(): void {
    document.addEventListener('visibilitychange', () => this.listen());
    this.listen();
  }

  /** A command's answer and the stream may overtake each other. */
  accept(view: PhoneView): void {
    if (view.revision >= (this.view?.revision ?? 0)) this.view = view;
  }

  private listen(): void {
    this.events?.close();
    if (document.hidden) return;
    const events = (this.events = new EventSource('api/events'));
    let first = true;
    events.onmessage = ({ data }: MessageEvent<string>) => {
      // A restarted server counts its revisions anew.
      if (first) this.view = undefined;
      first = false;
      this.lost = undefined;
      this.accept(JSON.parse(data) as PhoneView);
      this.changed();
    };
    events.onerror = () => void this.recover(events);
  }

  private async recover(events: EventSource): Promise<void> {
    // A stream closes itself when it is refused, but does not tell the status.
    const wasRefused = events.readyState === EventSource.CLOSED;
    events.close();
    const answer = wasRefused ? await fetch('icon.svg', { method: 'HEAD' }).catch(() => undefined) : undefined;
    if (events !== this.events) return;
    this.lost = answer?.status === 403 ? 'unpaired' : 'silent';
    this.changed();
    setTimeout(() => events === this.events && this.listen(), RECONNECT_MS);
  }
}
