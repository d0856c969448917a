import { connectionSettings, DEFAULT_MAX_BODY, serverSettings, setting } from '#runtime';
import { DEFAULT_MAX_DEPTH } from '#core';
import { isRange } from './target-guard.js';

export const DEFAULT_MAX_RATE = 500;

const range = { test: isRange, expected: 'an IP address or a range such as 10.0.0.0/8 or fd00::/8' };

export const securitySettings = {
  credentials: setting.text('FILE', 'Serve only those whom this file names; "onem2m token add" writes it'),
  privateRegistrations: setting.toggle(
    'Keep tenants from finding or reading each other through default_acp. Set it on the cloud and in each home',
  ),
  ...connectionSettings,
  ...serverSettings,
  allowTarget: setting.many(setting.text('RANGE', 'Addresses that nu and poa may lead to', undefined, range)),
  denyTarget: setting.many(setting.text('RANGE', 'Addresses that nu and poa may not lead to', undefined, range)),
  maxBody: setting.integer('The largest request body', DEFAULT_MAX_BODY, {
    min: 1,
    max: 256 * 1024 * 1024,
    placeholder: 'BYTES',
  }),
  maxNesting: setting.integer('How deeply a body may be nested', DEFAULT_MAX_DEPTH, { min: 8, max: 512 }),
  maxRate: setting.integer(
    `Requests a second for each originator; 0 for no limit (default: ${DEFAULT_MAX_RATE} with --credentials, else 0)`,
  ),
};
