import { joinSetting, proxySetting, setting } from '#runtime';

/** Of an MN-CSE only. */
export const uplinkSettings = {
  behindNat: setting.toggle('The registrar cannot connect to this CSE: fetch its requests through a polling channel'),
  join: joinSetting,
  data: setting.text('DIR', 'The folder in which --join keeps the token', 'data'),
  proxy: proxySetting,
};
