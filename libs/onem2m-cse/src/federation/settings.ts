import { setting } from '#runtime';

export const federationSettings = {
  maxGroupSize: setting.integer('The most members that a group may have', 10_000, { min: 1 }),
  maxPolls: setting.integer('The most polls of polling channels that may be open at once', 10_000, { min: 1 }),
  maxWaitingRequests: setting.integer('The most requests that may wait in one polling channel', 1000, { min: 1 }),
};

/** Of an MN-CSE only. */
export const uplinkSettings = {
  behindNat: setting.toggle('The registrar cannot connect to this CSE: fetch its requests through a polling channel'),
};
