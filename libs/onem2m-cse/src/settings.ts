import { isName, NAME_RULE } from '#core';
import { commonSettings, setting, type SettingsOf } from '#runtime';
import { actionSettings } from './actions/settings.js';
import { bindingSettings } from './bindings/settings.js';
import { consoleSettings } from './console/settings.js';
import { engineSettings } from './engines/settings.js';
import { uplinkSettings } from './federation/settings.js';
import { groupSettings } from './groups/settings.js';
import { notificationSettings } from './notifications/settings.js';
import { outboundSettings } from './outbound/settings.js';
import { pipelineSettings } from './pipeline/settings.js';
import { profileSettings } from './profiles.js';
import { quotaSettings } from './quotas/settings.js';
import { resourceSettings } from './resources/settings.js';
import { securitySettings } from './security/settings.js';

const nameRule = { test: isName, expected: `a name (${NAME_RULE})` };
const cseIdRule = {
  test: (id: string): boolean => isName(id.replace(/^\//, '')),
  expected: 'a CSE-ID such as /in-cse',
};
const providerRule = { test: (id: string): boolean => isName(id.replace(/^\/\//, '')), expected: 'a domain name' };

/** The settings of every CSE. */
export const cseSettings = {
  ...commonSettings(8080),
  cseId: setting.text('ID', 'The CSE-ID', '/in-cse', cseIdRule),
  cseName: setting.text('NAME', 'The name of the CSEBase', 'server', nameRule),
  spId: setting.text('DOMAIN', "The service provider's ID", 'onem2m-kit.invalid', providerRule),
  store: setting.text(
    'STORE',
    'NAME.db for SQLite, NAME.json for lowdb, or postgres://... (default: data/<CSE-ID>.db)',
  ),
  admin: setting.text('ID', 'An originator with every right. Without this there is none'),
  ...profileSettings,
  ...pipelineSettings,
  ...resourceSettings,
  ...notificationSettings,
  ...actionSettings,
  ...engineSettings,
  ...groupSettings,
  ...outboundSettings,
  ...bindingSettings,
  ...securitySettings,
  ...quotaSettings,
  ...consoleSettings,
  requestTimeout: setting.integer('How long to wait for another CSE or an AE to answer', 10_000, {
    min: 1,
    placeholder: 'MS',
  }),
};

/** What an MN-CSE has besides. */
export const registrarSettings = {
  ...uplinkSettings,
  registrar: setting.many(setting.url('The CSE to register with')),
  registrarId: setting.text('ID', "The registrar's CSE-ID", '/in-cse', cseIdRule),
  registrarName: setting.text('NAME', "The name of the registrar's CSEBase", 'server', nameRule),
  remoteCseName: setting.text(
    'NAME',
    "The name of this CSE's remoteCSE at the registrar (default: --cse-name)",
    undefined,
    nameRule,
  ),
  installer: setting.many(
    setting.text('ID', 'An originator that default_acp names from the first start, so it can act before it registers'),
  ),
};

export const allSettings = { ...cseSettings, ...registrarSettings };
export type CseSettings = SettingsOf<typeof allSettings>;

export function withSlash(cseId: string): string {
  return cseId.startsWith('/') ? cseId : `/${cseId}`;
}
