import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { keepToken } from './load.js';
import { Problem } from './parts.js';

export function SignIn({ problem, onToken }: { problem: string; onToken: () => void }): VNode {
  const [token, setToken] = useState('');
  const [hasTried, setTried] = useState(false);
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    keepToken(token.trim());
    setTried(true);
    onToken();
  };
  return (
    <main>
      <form class="card sign-in" onSubmit={onSubmit}>
        <h1>oneM2M console</h1>
        <p class="quiet">This CSE has credentials, and its console shows everything, so it is for the admin alone.</p>
        <label for="token">The admin's token</label>
        <input
          id="token"
          type="password"
          required
          pattern="[ -~]+"
          onInput={(event) => setToken(event.currentTarget.value)}
        />
        <Problem text={hasTried ? problem : undefined} />
        <button class="primary">Open</button>
      </form>
    </main>
  );
}
