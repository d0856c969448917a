import { expect, onTestFinished } from 'vitest';
import { follow } from '#console';

/** Follows a console's feed of traffic, as its page does. */
export function watch({ url }: { url: string }, headers = {}) {
  const messages: any[] = [];
  const stopping = new AbortController();
  const { signal } = stopping;
  const open = () => fetch(`${url}/_console/api/events`, { headers, signal });
  void follow({ open, onEvent: (_, batch: any) => messages.push(...batch.messages) }, signal);
  onTestFinished(() => stopping.abort());
  const find = async (pattern: object) => {
    await expect.poll(() => messages).toContainEqual(expect.objectContaining(pattern));
    return messages.findLast((each) => expect.objectContaining(pattern).asymmetricMatch(each));
  };
  return { messages, find, stop: () => stopping.abort() };
}
