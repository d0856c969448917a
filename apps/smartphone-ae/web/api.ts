const TIMEOUT_MS = 20_000;

/** Calls a route of the phone application. Rejects with words that can be shown. */
export async function call<T>(method: string, path: string, body?: object): Promise<T> {
  const response = await fetch(path.replace(/^\//, ''), {
    method,
    headers: body && { 'Content-Type': 'application/json' },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(() => {
    throw new Error('the phone application does not answer');
  });
  const answer: unknown = await response.json().catch(() => undefined);
  if (response.ok && (answer !== undefined || response.status === 204)) return answer as T;
  const reason = (answer as { error?: string } | undefined)?.error;
  throw new Error(reason ?? `the phone application gave no usable answer (HTTP ${response.status})`);
}
