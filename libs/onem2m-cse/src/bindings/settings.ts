import { originSetting, setting } from '#runtime';

export const bindingSettings = {
  cors: setting.many(
    originSetting('An origin whose pages may call this CSE; with credentials, * for any', { wildcard: true }),
  ),
  lenientHttp: setting.toggle('Accept the malformed HTTP of small devices. It relaxes the checks against smuggling'),
};
