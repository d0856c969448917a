/** The resource names of TR-0025 8.5. */
export const Name = {
  /** The gateway's policy, under the home's CSEBase. */
  policy: 'gateway_acp',
  /** The group of all light containers, under the gateway's AE. */
  group: 'containers_grp',
  /** The container of a light's state, under its AE. */
  container: 'light',
  /** A home's invitation to its phones, under the cloud's CSEBase. The home's CSE-ID follows, without its slash. */
  invitation: 'invitation_to_',
} as const;

/** The labels by which the applications discover each other. */
export const Label = {
  /** On a light's AE and on its container. */
  light: 'home-lighting:light',
  /** On the AE of any other device. */
  device: 'home-lighting:device',
  /** On a device. Its own name follows, percent-encoded. */
  name: 'name:',
  /** On a phone's AE. */
  phone: 'home-lighting:phone',
  /** On the group of all lights. */
  group: 'home-lighting:all-lights',
  /** On an invitation, once for each phone. The phone's AE-ID follows, with its CSE-ID. */
  invitation: 'home-lighting:invites:',
  /** On the container in which a new phone asks a gateway without `--allow` to discover it. */
  arrivals: 'home-lighting:arrivals',
} as const;
