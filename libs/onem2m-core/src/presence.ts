/** The labels by which a CSE tells whether an AE is running. They are an extension of the standard. */
export const PresenceLabel = {
  /** On a policy: asks for that of each AE that links it. */
  wanted: 'onem2m-kit:presence',
  /** On such an AE, from the end of its watch until its next. */
  offline: 'onem2m-kit:offline',
} as const;
