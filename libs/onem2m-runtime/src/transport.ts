/** The seam between bindings and everything else, for CSEs and applications alike. */
import type { Format, RequestPrimitive, ResponsePrimitive } from '#core';

export interface WireMessage {
  /** Name, value, name, value. The value of Authorization is left out. */
  readonly headers: readonly string[];
  readonly body?: string | Uint8Array;
}

/** An HTTP exchange as it was sent. It is recorded only for the console. */
export interface Wire {
  request?: WireMessage & { readonly method: string; readonly url: string };
  response?: WireMessage & { readonly status: number };
}

/** How a request came in. */
export interface Arrival {
  /**
   * The binding's name. `internal` is a request that the receiver made itself, or one that it has admitted
   * already and that re-enters: that is neither authenticated nor counted again.
   */
  readonly binding: string;
  readonly format: Format;
  /** The receiver acts on its own account. No binding sets this. */
  readonly own?: boolean;
  /** The IP address of the last hop, where the binding knows it. */
  readonly peerAddress?: string;
  /** The CSE-IDs that forwarded the request, oldest first, where the binding carries them. */
  readonly via?: readonly string[];
  /**
   * Who the last hop proved to be: the originator, or a CSE that vouches for it. Never a secret. Over a
   * connection that the receiver opened itself, as with polling, it is the party that was dialled.
   */
  readonly identity?: string;
  /** A signal that aborts when the sender stops waiting for the answer. It is made when first asked for. */
  readonly hangUp?: () => AbortSignal;
  /** Its response is filled in just before it is written. */
  readonly wire?: Wire;
}

/** Never rejects: a failure is a response. */
export type RequestHandler = (request: RequestPrimitive, arrival: Arrival) => Promise<ResponsePrimitive>;

export interface SendOptions {
  readonly format: Format;
  readonly timeoutMs: number;
  readonly via?: readonly string[];
  /** The URL is the receiver itself, as with an AE's `poa`, rather than a CSE that routes by `to`. */
  readonly direct?: boolean;
  readonly signal?: AbortSignal;
  /** The registered AE or CSE whose `poa` the URL is, in canonical form. The sender proves itself to that one only. */
  readonly peer?: string;
  /** For the sender to fill in. */
  readonly wire?: Wire;
}

/** The outbound half of a binding. */
export interface Sender {
  /**
   * Resolves with whatever the peer answered. Without an answer it rejects with a `OneM2MError`: 5103 when
   * the request cannot have arrived, 4008 when it may have.
   */
  send(url: string, request: RequestPrimitive, options: SendOptions): Promise<ResponsePrimitive>;
  close(): Promise<void>;
}
