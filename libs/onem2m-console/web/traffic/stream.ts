import { useEffect, useState } from 'preact/hooks';
import { follow, type Follower } from '../../src/follow.js';
import type { Batch, Message } from '../../src/message.js';
import { MessageLog } from '../../src/message-log.js';
import { isFailure } from '../format.js';
import { ask } from '../load.js';

const DRAW_EVERY_MS = 100;

export interface Traffic {
  readonly messages: readonly Message[];
  readonly skipped: number;
  /** Rises whenever a request has changed a resource. */
  readonly changes: number;
  readonly isUp: boolean;
}

function changesSomething({ verb, rsc }: Message): boolean {
  return !isFailure(rsc) && (verb === 'create' || verb === 'update' || verb === 'delete');
}

/** Follows the server's stream. `others` takes its further events, by name. */
export function useTraffic(others: Record<string, (data: never) => void> = {}): Traffic {
  const [traffic, setTraffic] = useState<Traffic>({ messages: [], skipped: 0, changes: 0, isUp: false });
  useEffect(() => {
    const log = new MessageLog();
    const state = { skipped: 0, changes: 0, isUp: false };
    let timer: ReturnType<typeof setTimeout> | undefined;
    const draw = (): void => {
      timer ??= setTimeout(() => {
        timer = undefined;
        setTraffic({ ...state, messages: log.all() });
      }, DRAW_EVERY_MS);
    };
    const stopping = new AbortController();
    const { signal } = stopping;
    const follower: Follower = {
      open: () => ask('api/events', { signal }),
      onEvent(name, data) {
        if (name !== 'traffic') return others[name]?.(data as never);
        const { messages, skipped = 0 } = data as Batch;
        if (log.merge(messages).some(changesSomething)) state.changes++;
        state.skipped += skipped;
        state.isUp = true;
        draw();
      },
      onDown() {
        state.isUp = false;
        draw();
      },
    };
    void follow(follower, signal);
    return () => stopping.abort();
  }, []);
  return traffic;
}
