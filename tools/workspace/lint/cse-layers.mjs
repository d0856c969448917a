/** The CSE's layers from the top down, as docs/architecture.md draws them. */
export const cseLayers = {
  root: 'libs/onem2m-cse/src',
  rows: [
    ['bindings', 'console', 'metrics'],
    ['pipeline'],
    ['operations'],
    ['resources'],
    ['actions', 'announcement', 'engines'],
    ['notifications', 'groups', 'federation'],
    ['outbound', 'quotas'],
    ['security'],
    ['access'],
    ['tree'],
  ],
  /** Files at the top whose types every layer may use. */
  sharedTypes: ['cse.ts', 'settings.ts', 'features.ts'],
};
