export function clockTime(time: number): string {
  const date = new Date(time);
  return `${date.toTimeString().slice(0, 8)}.${String(date.getMilliseconds()).padStart(3, '0')}`;
}

export function duration(ms: number): string {
  return ms >= 1000 ? `${(ms / 1000).toFixed(1)} s` : `${ms.toFixed(ms < 10 ? 1 : 0)} ms`;
}

export function count(number: number): string {
  return number.toLocaleString('en');
}

export function isFailure(rsc: number): boolean {
  return rsc >= 4000;
}

const PERMISSIONS = ['create', 'retrieve', 'update', 'delete', 'notify', 'discover'];

/** The operations that the bits of an `acop` stand for. */
export function permissionsIn(acop: number): string[] {
  return PERMISSIONS.filter((_, bit) => acop & (1 << bit));
}

/** A timestamp of oneM2M in the reader's time zone. */
export function localTime(text: string): string | undefined {
  const parts = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)(,\d+)?$/.exec(text);
  if (!parts) return undefined;
  const [, year, month, day, hour, minute, second] = parts;
  return year === '9999' ? 'never' : new Date(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`).toLocaleString();
}
