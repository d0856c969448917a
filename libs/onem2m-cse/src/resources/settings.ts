import { setting } from '#runtime';

export const resourceSettings = {
  specializations: setting.many(setting.text('FILE', 'A JSON file of flexContainer specializations of your own')),
};
