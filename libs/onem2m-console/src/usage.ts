/** What a CSE serves at /usage, and how the console and the command line show it. */
export const USAGE_KINDS = ['bytes', 'resources', 'subscriptions', 'notifications'] as const;
type Kind = (typeof USAGE_KINDS)[number];

export interface AccountUsage {
  readonly id: string;
  readonly used: Readonly<Record<Kind, number>>;
  /** Only those that apply. */
  readonly limits: Readonly<Partial<Record<Kind, number>>>;
}

export interface UsageReport {
  /** The largest in bytes first. */
  readonly accounts: readonly AccountUsage[];
}

function amount(kind: Kind, value: number): string {
  if (kind !== 'bytes') return value.toLocaleString('en');
  const power = Math.min(Math.floor(Math.log10(Math.max(value, 1)) / 3), 4);
  return `${Number((value / 1000 ** power).toFixed(1))} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

/** Such as `1.5 MB of 100 MB`. */
export function usageText({ used, limits }: AccountUsage, kind: Kind): string {
  const limit = limits[kind];
  return amount(kind, used[kind]) + (limit === undefined ? '' : ` of ${amount(kind, limit)}`);
}
