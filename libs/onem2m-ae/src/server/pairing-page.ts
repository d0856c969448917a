/** The page behind a pairing link, which trades the link's secret for a cookie. */
import type { Middleware } from 'koa';
import { codecs, OneM2MError, Status } from '#core';
import { readBody } from '#runtime';
import type { Pairing } from './pairing.js';

/** The longest that browsers keep a cookie. */
const COOKIE_MS = 400 * 86_400_000;
const MAX_BODY = 1024;

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Pair this browser</title>
<script type="module" src="/pair.js"></script>
<main><h1>Pair this browser</h1><p role="status">Scan the QR code of this application's pairing link.</p></main>
</html>
`;

const SCRIPT = `async function pair() {
  const secret = location.hash.slice(1);
  if (!secret) return;
  history.replaceState(null, '', '/pair');
  const status = document.querySelector('p');
  try {
    const response = await fetch('/pair', { method: 'POST', body: JSON.stringify({ secret }) });
    if (response.ok) location.replace('/');
    else status.textContent = (await response.json()).error;
  } catch {
    status.textContent = 'The application does not answer. Scan the code again.';
  }
}
addEventListener('hashchange', pair);
pair();
`;

export function pairingPage(pairing: Pairing): Middleware {
  return async (context, next): Promise<void> => {
    const route = `${context.method} ${context.path}`;
    if (route === 'GET /pair') return void Object.assign(context, { type: 'html', body: PAGE });
    if (route === 'GET /pair.js') return void Object.assign(context, { type: 'js', body: SCRIPT });
    if (route !== 'POST /pair') return void (await next());
    const { secret } = codecs.json.decode(await readBody(context.req, MAX_BODY));
    const key = typeof secret === 'string' ? pairing.redeem(secret) : undefined;
    if (!key)
      throw new OneM2MError(Status.originatorHasNoPrivilege, 'This link was used or renewed. Scan the new one.');
    // Behind a proxy that ends TLS, only the page's origin tells.
    context.cookies.secure = context.secure || context.get('origin').startsWith('https:');
    context.cookies.set(pairing.cookie, key, { httpOnly: true, sameSite: 'strict', maxAge: COOKIE_MS });
    context.status = 204;
  };
}
