import { type Application, setting } from 'onem2m-kit/ae';

export const settings = {
  allow: setting.many(
    setting.text(
      'AE-ID',
      'A phone to admit, and no others; with credentials, none is admitted unless named',
      undefined,
      {
        // A policy would read "all" and "*" as everyone, and a CSE-ID as that CSE.
        test: (id) => /^((\/\/[\w.~-]+)?\/[\w.~-]+\/)?[CS][\w.~-]+$/.test(id),
        expected: 'an AE-ID such as Csmartphone_ae or /in-cse/Csmartphone_ae',
      },
    ),
  ),
};

export type Gateway = Application<{ allow: readonly string[] }>;

export function hasCredentials({ settings: { token, tokenFile, tlsCert } }: Gateway): boolean {
  return (token ?? tokenFile ?? tlsCert) !== undefined;
}

/** Anyone can label itself a phone, so a label is enough only where no originator is proved anyway. */
export function admitsAnyPhone(ae: Gateway): boolean {
  return ae.settings.allow.length === 0 && !hasCredentials(ae);
}

/** Those named with their CSE, and those of the phones on the home's own CSE that it admits. */
export function admitted(ae: Gateway, discovered: readonly string[]): string[] {
  const { allow } = ae.settings;
  if (admitsAnyPhone(ae)) return [...discovered];
  // An ID with its CSE needs no discovery, which not every CSE permits.
  const spelledOut = allow.filter((id) => id.startsWith('/'));
  return [...new Set([...spelledOut, ...discovered.filter((id) => allow.includes(id))])];
}
