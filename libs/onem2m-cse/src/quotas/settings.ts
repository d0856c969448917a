import { isIdentity, setting } from '#runtime';

export const KINDS = ['bytes', 'resources', 'subscriptions', 'notifications'] as const;
export type Kind = (typeof KINDS)[number];

export interface Quota {
  /** Absent for the default. */
  readonly id?: string;
  readonly kind: Kind;
  readonly limit: number;
}

const UNITS: Readonly<Record<string, number>> = { '': 1, kb: 1e3, mb: 1e6, gb: 1e9, tb: 1e12 };

/** Undefined unless the text is `[ID:]KIND=LIMIT`. */
export function parseQuota(text: string): Quota | undefined {
  const [, id, name, digits, unit = ''] = /^(?:(.+):)?(\w+)=(?:none|(\d{1,15}) ?([kmgt]b)?)$/i.exec(text) ?? [];
  const kind = KINDS.find((each) => each === name);
  if (!kind || (unit !== '' && kind !== 'bytes') || (id !== undefined && !isIdentity(id))) return undefined;
  return { id, kind, limit: digits === undefined ? Infinity : Number(digits) * (UNITS[unit.toLowerCase()] ?? 1) };
}

export const quotaSettings = {
  quota: setting.many(
    setting.text('[ID:]KIND=LIMIT', `A limit on the ${KINDS.join(', ')} of each registration, or of one`, undefined, {
      test: (text) => parseQuota(text) !== undefined,
      expected: `such as bytes=100MB, /home-1:resources=5000 or Cphone:bytes=none, with a kind of ${KINDS.join(', ')}`,
    }),
  ),
};
