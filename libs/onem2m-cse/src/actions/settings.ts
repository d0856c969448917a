import { setting } from '#runtime';

export const actionSettings = {
  maxActions: setting.integer('How many actions, time beacons and location policies one AE or CSE may have here', 500),
};
