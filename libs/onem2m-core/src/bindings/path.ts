import { badRequest, quote } from '../status.js';

/** The `to` that a URL path stands for (TS-0009 6.2.2.1). */
export function pathToAddress(path: string): string {
  let decoded: string;
  try {
    decoded = path.includes('%') ? decodeURIComponent(path) : path;
  } catch {
    throw badRequest(`the path ${quote(path)} has a broken percent-escape`);
  }
  if (decoded.startsWith('/~/')) return decoded.slice(2);
  if (decoded.startsWith('/_/')) return `/${decoded.slice(2)}`;
  return decoded.slice(1);
}

export function addressToPath(to: string): string {
  const path = /^[\w./-]*$/.test(to) ? to : to.toWellFormed().split('/').map(encodeURIComponent).join('/');
  if (to.startsWith('//')) return `/_${path.slice(1)}`;
  return to.startsWith('/') ? `/~${path}` : `/${path}`;
}
