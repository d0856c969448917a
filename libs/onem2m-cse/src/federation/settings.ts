export const federationSettings = {};

/** Of an MN-CSE only. */
export const uplinkSettings = {};
