import { PresenceLabel } from '#core';

/** The resource names of TR-0025 8.5, and those of docs/home.md. */
export const Name = {
  /** The gateway's policy, under the home's CSEBase. */
  policy: 'gateway_acp',
  /** The group of all light containers, under the gateway's AE. */
  group: 'containers_grp',
  /** The container of a light's state, under its AE. */
  container: 'light',
  /** The group of all that the home shows, under the gateway's AE. Further parts have a number after it. */
  everything: 'home_grp',
  /** The group of all the containers whose instances the home shows, under the gateway's AE. */
  readings: 'readings_grp',
  /** The container of names, rooms and scenes, under the gateway's AE. */
  layout: 'layout',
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
  /** On a device that is no hardware. */
  simulated: 'simulated',
  /** On a phone's AE. */
  phone: 'home-lighting:phone',
  /** On the group of all lights. */
  group: 'home-lighting:all-lights',
  /** On each part of the group of all that the home shows. */
  everything: 'home-lighting:everything',
  /** On the gateway's groups of switches and of readings. */
  derived: 'home-lighting:derived',
  /** On the gateway's policy, so that the CSE labels a joined AE while it is offline. */
  presence: PresenceLabel.wanted,
  /** On an invitation, once for each phone. The phone's AE-ID follows, with its CSE-ID. */
  invitation: 'home-lighting:invites:',
  /** On the container in which a new phone asks a gateway without `--allow` to discover it. */
  arrivals: 'home-lighting:arrivals',
} as const;
