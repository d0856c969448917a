/** Reads server-sent events, in a page or in Node. Unlike EventSource, it can send a credential. */

const RETRY_MS = 500;

export interface Follower {
  /** Opens the stream. Called again whenever that fails or the stream ends. */
  open(): Promise<{ readonly ok: boolean; readonly body: unknown }>;
  onEvent(name: string, data: unknown): void;
  onDown?(): void;
}

async function read(body: ReadableStream<Uint8Array>, follower: Follower): Promise<void> {
  const reader = body.getReader();
  const decoder = new TextDecoder();
  let name = 'message';
  let rest = '';
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = decoder.decode(chunk.value, { stream: true }).split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? '';
      for (const line of lines) {
        if (line.startsWith('event: ')) name = line.slice(7);
        else if (line.startsWith('data: ')) follower.onEvent(name, JSON.parse(line.slice(6)));
        else if (line === '') name = 'message';
      }
    }
  } finally {
    await reader.cancel();
  }
}

/** Runs until the signal aborts, which `open` should pass on. Each event is one line of JSON. */
export async function follow(follower: Follower, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    try {
      const response = await follower.open();
      const body = response.body as ReadableStream<Uint8Array>;
      await (response.ok ? read(body, follower) : body.cancel());
    } catch {
      // The other side is down or starting, which `onDown` shows.
    }
    if (signal.aborted) return;
    follower.onDown?.();
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}
