import { setting } from '#runtime';

export const resourceSettings = {
  specializations: setting.many(setting.text('FILE', 'A JSON file of flexContainer specializations of your own')),
  aeContactList: setting.toggle('An IN-CSE lists which CSEs refer to which AEs, and an MN-CSE reports its references'),
  requireServiceSubscription: setting.toggle(
    "Register only the AEs that the IN-CSE's rules admit, and none without rules",
  ),
  decimalCoordinates: setting.toggle('Refuse a number without a decimal point in loc, as ACME does'),
};
