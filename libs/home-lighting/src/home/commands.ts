import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from 'onem2m-kit/ae';
import type { RequestPrimitive } from '#core';
import { bundle, type Command, type Group, requestFor } from './requests.js';
import { answersIn, type Found, isAboutTarget, mapInTurns, resourcesIn } from './resources.js';

/** A module gets a request at most so often, which is about what a Zigbee lamp can follow. */
const GAP_MS = 100;

interface Waiting extends Command {
  readonly done: PromiseWithResolvers<void>;
}

function deferred(): PromiseWithResolvers<void> {
  const parts: Partial<PromiseWithResolvers<void>> = {};
  const promise = new Promise<void>((resolve, reject) => Object.assign(parts, { resolve, reject }));
  return { ...(parts as PromiseWithResolvers<void>), promise };
}

/** Updates modules. Each has one request under way at most, and what comes meanwhile is merged into its next. */
export class Commands {
  /** Both by the module's path. */
  readonly #waiting = new Map<string, Waiting>();
  readonly #busy = new Set<string>();

  constructor(
    private readonly client: Client,
    private readonly groups: () => readonly Group[],
    /** Gets each module as it is after a command. */
    private readonly onAnswer: (module: Found) => void,
  ) {}

  /** Each promise settles with the request that carried its command, or a later value in its place. */
  send(commands: readonly Command[]): Promise<void>[] {
    const promises = commands.map(({ module, changes }) => {
      const earlier = this.#waiting.get(module.path);
      const done = earlier?.done ?? deferred();
      this.#waiting.set(module.path, { module, changes: { ...earlier?.changes, ...changes }, done });
      return done.promise;
    });
    this.#flush();
    return promises;
  }

  #flush(): void {
    const ready = [...this.#waiting.values()].filter(({ module }) => !this.#busy.has(module.path));
    if (ready.length === 0) return;
    for (const { module } of ready) {
      this.#waiting.delete(module.path);
      this.#busy.add(module.path);
    }
    void mapInTurns(bundle(ready, this.groups()), async ({ request, commands }) => {
      const gap = sleep(GAP_MS);
      await this.#deliver(request, commands);
      void gap.then(() => {
        for (const { module } of commands) this.#busy.delete(module.path);
        this.#flush();
      });
    });
  }

  /** Settles each command, and never rejects. */
  async #deliver(request: RequestPrimitive, commands: readonly Waiting[]): Promise<void> {
    const isFanOut = commands.length > 1;
    const answered = new Set<string>();
    try {
      for (const found of answersIn(await this.client.request(request)).flatMap(({ pc }) => resourcesIn(pc))) {
        answered.add(found.resource.ri);
        this.onAnswer(found);
      }
    } catch (error) {
      if (!isFanOut || !isAboutTarget(error)) {
        for (const { done } of commands) done.reject(error);
        return;
      }
    }
    // A member for which the group has no answer is asked for itself, and then tells why.
    await mapInTurns(commands, async (command) => {
      if (isFanOut && !answered.has(command.module.resource.ri)) await this.#deliver(requestFor(command), [command]);
      else command.done.resolve();
    });
  }
}
