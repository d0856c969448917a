import { setting } from '#runtime';

export const groupSettings = {
  maxGroupSize: setting.integer('The most members that a group may have', 10_000, { min: 1 }),
};
