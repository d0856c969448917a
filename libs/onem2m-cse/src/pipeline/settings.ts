import { setting } from '#runtime';

export const pipelineSettings = {
  allowAll: setting.toggle('Check no policies, for tutorials that set none up. Not with credentials'),
  maxLifetime: setting.integer('The longest life that a resource gets. Without this there is no limit', undefined, {
    min: 1,
    placeholder: 'SECONDS',
  }),
  maxDepth: setting.integer('How many levels the resource tree may have below the CSEBase', 32, { min: 3, max: 200 }),
  maxPageSize: setting.integer('The most resources in one result; the rest is paged', 10_000, { min: 1 }),
};
