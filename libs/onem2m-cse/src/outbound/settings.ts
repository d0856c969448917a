import { setting } from '#runtime';

export const outboundSettings = {
  maxPolls: setting.integer('The most polls of polling channels that may be open at once', 10_000, { min: 1 }),
  maxHeldRequests: setting.integer('The most requests that may wait for an answer or for their oet', 10_000, {
    min: 1,
  }),
  maxWaitingRequests: setting.integer('The most requests that may wait in one polling channel', 1000, { min: 1 }),
};
