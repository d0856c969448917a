interface Subscriber {
  readonly listener: (message: string) => void;
}

/** The subscribers in this process. */
export class Topics {
  private readonly subscribers = new Map<string, Set<Subscriber>>();

  subscribe(topic: string, listener: (message: string) => void): () => void {
    const subscriber = { listener };
    const all = this.subscribers.get(topic) ?? new Set();
    this.subscribers.set(topic, all.add(subscriber));
    return () => {
      if (all.delete(subscriber) && all.size === 0) this.subscribers.delete(topic);
    };
  }

  deliver(topic: string, message: string): void {
    for (const { listener } of [...(this.subscribers.get(topic) ?? [])]) {
      try {
        listener(message);
      } catch (error) {
        // The commit stands, whatever a listener makes of it.
        process.emitWarning(error instanceof Error ? error : String(error));
      }
    }
  }
}
