/**
 * Carries out `onem2m token revoke --deregister`. The order comes through the credentials file, because a command
 * cannot write to the store of a running CSE, and so that it needs no admin and waits for a CSE that is stopped.
 */
import { unwatchFile, watchFile } from 'node:fs';
import { canonicalOriginator, isSuccess, messageOf, Operation, parseTimestamp, reasonOf, Status } from '#core';
import { changeCredentials, type Deregistration, Wakeup } from '#runtime';
import { registeredAe, remoteCseOf } from '../access/registrations.js';
import type { Cse } from '../cse.js';
import type { Feature } from '../features.js';
import { ownArrival } from '../tree/context.js';
import { uniqueId } from '../tree/ids.js';

/** Node compares the file's status in its thread pool, which also works on a network file system. */
const WATCH_MS = 1000;
const RETRY_MS = 30_000;

async function deregister(cse: Cse, { id, revoked }: Deregistration): Promise<void> {
  const entity = canonicalOriginator(id, cse);
  const registration = await cse.store.read(
    async (store) => (await registeredAe({ cse, store }, entity)) ?? (await remoteCseOf({ cse, store }, entity)),
  );
  if (!registration) return;
  const { ri, ct } = registration.attributes;
  // An order may be read again, by another process or after a crash, when the ID has a new holder.
  if ((parseTimestamp(ct) ?? 0) > Date.parse(revoked))
    return cse.log.warn(`${id} stays registered, since it registered after it was revoked`);
  const request = { op: Operation.delete, to: ri, fr: cse.cseId, rqi: uniqueId('revoke-'), rvi: '3' };
  const response = await cse.handle(request, ownArrival());
  if (isSuccess(response.rsc)) cse.log.info(`deregistered ${id}, which was revoked`);
  else if (response.rsc !== Status.notFound) throw new Error(reasonOf(response));
}

export const startDeregistrations: Feature = async (cse) => {
  const { credentials } = cse.security;
  const path = cse.settings.credentials;
  if (!credentials || !path) return undefined;

  /** Returns whether all is done. */
  const carryOut = async (): Promise<boolean> => {
    let isDone = true;
    for (const order of credentials.deregistrations()) {
      try {
        await deregister(cse, order);
        await changeCredentials(path, (file) => {
          file.deregistrations = file.deregistrations.filter(
            ({ id, revoked }) => id !== order.id || revoked !== order.revoked,
          );
        });
      } catch (error) {
        cse.log.error(`cannot finish deregistering ${order.id}: ${messageOf(error)}`);
        isDone = false;
      }
    }
    return isDone;
  };

  const changed = new Wakeup();
  watchFile(path, { interval: WATCH_MS, persistent: false }, changed.wake);
  const run = async (isDone: boolean): Promise<void> => {
    for (;;) {
      await changed.wait(cse.clock, isDone ? Infinity : RETRY_MS, cse.stopping);
      if (cse.stopping.aborted) return unwatchFile(path, changed.wake);
      isDone = await carryOut();
    }
  };
  const running = run(await carryOut());
  return { stop: () => running };
};
