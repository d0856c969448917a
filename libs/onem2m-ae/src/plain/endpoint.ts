/** What the plain client shares between Node and a browser. */

export interface Endpoint {
  /** Without a slash at its end. */
  readonly url: string;
  readonly origin: string;
  readonly token?: string;
  readonly timeout: number;
  readonly ca?: string;
}

/** What a browser's WebSocket and that of `ws` have in common. */
export interface Socket {
  addEventListener(type: 'message', listener: (event: { readonly data: unknown }) => void): void;
  addEventListener(type: 'close' | 'error', listener: () => void): void;
  send(text: string): void;
  close(): void;
}

/** A page that is served over plain HTTP has no `randomUUID`. */
export function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) => byte.toString(16).padStart(2, '0')).join('');
}
