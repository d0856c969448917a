import { useEffect, useRef, useState } from 'preact/hooks';

/** For this tab alone, and never in an address. */
export function keepToken(token: string): void {
  sessionStorage.setItem('token', token);
}

export class CredentialNeeded extends Error {}

export function ask(path: string, { body, signal }: { body?: unknown; signal?: AbortSignal }): Promise<Response> {
  const token = sessionStorage.getItem('token');
  const headers = new Headers(token ? { Authorization: `Bearer ${token}` } : {});
  if (body === undefined) return fetch(path, { headers, signal });
  headers.set('Content-Type', 'application/json');
  return fetch(path, { method: 'POST', headers, body: JSON.stringify(body) });
}

/** Rejects with the server's own words. */
async function fetchOk(path: string, body?: unknown): Promise<Response> {
  const response = await ask(path, { body }).catch(() => {
    throw new Error('The server does not answer.');
  });
  if (response.ok) return response;
  const { error } = (await response.json().catch(() => ({}))) as { error?: string };
  const Failure = response.status === 401 || response.status === 403 ? CredentialNeeded : Error;
  throw new Failure(error ?? `The server answered ${response.status}.`);
}

/** Gets JSON, or with a body posts it. */
export async function fetchJson<T>(path: string, body?: unknown): Promise<T> {
  return (await (await fetchOk(path, body)).json()) as T;
}

/** A plain link would not carry the token. */
export async function download(path: string, fileName: string): Promise<void> {
  const href = URL.createObjectURL(await (await fetchOk(path)).blob());
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function apiPath(route: string, query: Record<string, string | number>): string {
  return `api/${route}?${new URLSearchParams(Object.entries(query).map(([name, value]) => [name, String(value)]))}`;
}

export interface Loaded<T> {
  readonly value?: T;
  readonly problem?: string;
}

/** Loads again when `revision` changes, one request at a time, and shows the old value meanwhile. */
export function useLoaded<T>(path: string, revision = 0): Loaded<T> {
  const [loaded, setLoaded] = useState<Loaded<T>>({});
  const state = useRef({ path, revision, busy: false }).current;
  Object.assign(state, { path, revision });
  useEffect(() => {
    const load = async (): Promise<void> => {
      const asked = { ...state };
      state.busy = true;
      const result = await fetchJson<T>(asked.path).then(
        (value) => ({ value }),
        (error: Error) => ({ problem: error.message }),
      );
      state.busy = false;
      if (asked.path === state.path) setLoaded(result);
      if (asked.path !== state.path || asked.revision !== state.revision) await load();
    };
    if (!state.busy) void load();
  }, [path, revision]);
  return loaded;
}
