/** Connections that entities hold open to this process, and over which they want their requests. */
import type { RequestPrimitive, ResponsePrimitive } from '#core';
import type { SendOptions } from '#runtime';
import type { Cse } from '../cse.js';
import { perCse } from '../per-cse.js';

export interface Connection {
  /** Fails as `Sender.send` does. After a 5103 the entity's other ways are tried. */
  send(request: RequestPrimitive, options: SendOptions): Promise<ResponsePrimitive>;
}

/** By canonical originator. */
export const connections = perCse(() => new Map<string, Connection>());

/** For a binding: the entity is reached over this connection, until the returned function is called. */
export function attachConnection(cse: Cse, originator: string, connection: Connection): () => void {
  const open = connections(cse);
  open.set(originator, connection);
  return () => {
    if (open.get(originator) === connection) open.delete(originator);
  };
}
