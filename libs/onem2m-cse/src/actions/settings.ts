import { setting } from '#runtime';

export const actionSettings = {
  maxActions: setting.integer(
    'How many actions, time beacons, location policies and cross-resource subscriptions one AE or CSE may have here',
    500,
  ),
};
