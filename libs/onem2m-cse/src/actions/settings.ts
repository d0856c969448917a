import { setting } from '#runtime';

export const actionSettings = {
  maxActions: setting.integer('How many actions and time beacons one AE or CSE may have here', 500),
};
