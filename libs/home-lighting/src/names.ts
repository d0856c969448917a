/** The resource names of TR-0025 8.5. */
export const Name = {
  /** The gateway's policy, under the home's CSEBase. */
  policy: 'gateway_acp',
  /** The group of all light containers, under the gateway's AE. */
  group: 'containers_grp',
  /** The container of a light's state, under its AE. */
  container: 'light',
} as const;

/** The labels by which the applications discover each other. */
export const Label = {
  /** On a light's AE and on its container. */
  light: 'home-lighting:light',
  /** On a phone's AE. */
  phone: 'home-lighting:phone',
  /** On the group of all lights. */
  group: 'home-lighting:all-lights',
} as const;
