/** The CSEs that forwarded a request, in HTTP's own Via header (RFC 9110 7.6.3). A loop shows there. */

const PROTOCOL = 'oneM2M/1 ';

export function formatVia(cseIds: readonly string[]): string {
  return cseIds.map((cseId) => PROTOCOL + cseId.slice(1)).join(', ');
}

export function parseVia(header: string | undefined): string[] | undefined {
  const hops = header?.split(',').map((hop) => hop.trim());
  return hops?.filter((hop) => hop.startsWith(PROTOCOL)).map((hop) => `/${hop.slice(PROTOCOL.length)}`);
}
