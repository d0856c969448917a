/** The view and the open resource live in the address, so that both can be linked to. */
import { useEffect, useState } from 'preact/hooks';

export function resourceLink(address: string): string {
  return `#resources/${encodeURI(address)}`;
}

function read(): { view: string; address: string } {
  const [view = '', ...names] = location.hash.slice(1).split('/');
  try {
    return { view, address: decodeURI(names.join('/')) };
  } catch {
    return { view, address: names.join('/') };
  }
}

export function useRoute(): ReturnType<typeof read> {
  const [route, setRoute] = useState(read);
  useEffect(() => {
    const follow = (): void => setRoute(read());
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  return route;
}
