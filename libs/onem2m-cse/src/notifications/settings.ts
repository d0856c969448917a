import { setting } from '#runtime';

export const notificationSettings = {
  notificationRetry: setting.integer('How long to retry a notification whose subscription has no pn', 300, {
    placeholder: 'SECONDS',
  }),
  notificationQueue: setting.integer('How many notifications may wait for one target of one subscription', 100_000, {
    min: 1,
  }),
  defaultTargetPolicy: setting.toggle(
    "Keep the provider's default notificationTargetPolicy as the resource defaultNTP",
  ),
  structuredSur: setting.toggle('Name the subscription in a notification (sur) by its path instead of its resource ID'),
};
