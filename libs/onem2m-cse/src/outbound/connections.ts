/** Connections that entities hold open to this process, and over which they want their requests. */
import type { RequestPrimitive, ResponsePrimitive } from '#core';
import type { SendOptions } from '#runtime';
import type { Cse } from '../cse.js';
import { perCse } from '../tree/per-cse.js';
import { noteReachable } from './reconnections.js';

export interface Connection {
  /** Fails as `Sender.send` does. After a 5103 the entity's other ways are tried. */
  send(request: RequestPrimitive, options: SendOptions): Promise<ResponsePrimitive>;
}

/** By canonical originator. */
export const connections = perCse(() => new Map<string, Connection>());

/** Told of each entity that gains its first connection or loses its last. */
export const connectionWatchers = perCse(() => new Set<(entity: string) => void>());

/** For a binding: the entity is reached over this connection, until the returned function is called. */
export function attachConnection(cse: Cse, originator: string, connection: Connection): () => void {
  const open = connections(cse);
  const announce = (): void => connectionWatchers(cse).forEach((watcher) => watcher(originator));
  const isFirst = !open.has(originator);
  open.set(originator, connection);
  if (isFirst) announce();
  noteReachable(cse, originator);
  return () => {
    if (open.get(originator) !== connection) return;
    open.delete(originator);
    announce();
  };
}
