/** `--behind-nat`: the application fetches its requests from a pollingChannel (TS-0001 10.2.5.12). */
import type { RequestPrimitive, ResponsePrimitive } from '#core';
import { keepPolling, type Poller, type RequestHandler, systemClock, type Watch } from '#runtime';
import type { Application } from '../application.js';
import type { Session } from '../lifecycle/session.js';

const CHANNEL = 'polling_channel';

export class Polling {
  readonly #serving = new Set<Promise<void>>();

  constructor(
    private readonly ae: Application,
    private readonly send: Poller['send'],
    private readonly receive: RequestHandler,
    private readonly watch?: Watch,
  ) {}

  /** Polls for as long as the session lasts. A poll that fails ends it, so the channel is made again. */
  async begin(session: Session): Promise<void> {
    const { ae, send, watch } = this;
    await ae.ensure('m2m:pch', ae.address, { rn: CHANNEL });
    // Each poll finds out whether it is still there, so no check need ask.
    session.watched.delete(`${ae.address}/${CHANNEL}`);
    const poller: Poller = {
      address: `${ae.address}/${CHANNEL}/pcu`,
      clock: systemClock,
      signal: session.signal,
      send,
      watch,
      handle: (request) => this.#handle(request),
      onLostAnswer: ({ rqi }, reason) => ae.log.warn({ rqi, reason }, 'the CSE did not take an answer'),
    };
    keepPolling(poller, this.#serving).catch((error: unknown) => session.end(error));
  }

  /** Resolves when the requests already taken have been dealt with. */
  async drained(): Promise<void> {
    await Promise.all(this.#serving);
  }

  /** It came as the answer to a request to the AE's own CSE, and so from that CSE. */
  #handle(request: RequestPrimitive): Promise<ResponsePrimitive> {
    // Some CSEs leave the release out of a polled request, and refuse an answer without one.
    return this.receive(
      { rvi: '3', ...request },
      { binding: 'polling', format: this.ae.settings.format, identity: this.ae.cse.csi },
    );
  }
}
