import { setting } from '#runtime';

export const engineSettings = {
  queryTimeout: setting.integer('How long a SPARQL request or a geo-query may compute', 3000, {
    min: 1,
    placeholder: 'MS',
  }),
};
