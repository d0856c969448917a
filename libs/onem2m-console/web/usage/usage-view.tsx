import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type AccountUsage, USAGE_KINDS, type UsageReport, usageText } from '../../src/usage.js';
import { count } from '../format.js';
import { useLoaded } from '../load.js';
import { Problem } from '../parts.js';

const MOST_SHOWN = 500;

function Row({ account }: { account: AccountUsage }): VNode {
  return (
    <tr>
      <th scope="row">{account.id}</th>
      {USAGE_KINDS.map((kind) => {
        const limit = account.limits[kind];
        return (
          <td key={kind}>
            {limit !== undefined && (
              <meter aria-label={kind} value={account.used[kind]} max={limit} high={0.9 * limit} />
            )}{' '}
            {usageText(account, kind)}
          </td>
        );
      })}
    </tr>
  );
}

/** Loaded on request only: without quotas, the CSE counts its whole store for each answer. */
export function UsageView(): VNode {
  const [revision, setRevision] = useState(0);
  const { value, problem } = useLoaded<UsageReport>('../usage', revision);
  const accounts = value?.accounts ?? [];
  return (
    <div class="why">
      <Problem text={problem} />
      <section class="card" aria-labelledby="usage">
        <h2 id="usage">What each registration holds</h2>
        <table>
          <thead>
            <tr>
              <th scope="col">ID</th>
              <th scope="col">Bytes</th>
              <th scope="col">Resources</th>
              <th scope="col">Subscriptions</th>
              <th scope="col">Waiting notifications</th>
            </tr>
          </thead>
          <tbody>
            {accounts.slice(0, MOST_SHOWN).map((account) => (
              <Row key={account.id} account={account} />
            ))}
          </tbody>
        </table>
        {value?.accounts.length === 0 && <p class="quiet">Nobody is registered.</p>}
        {accounts.length > MOST_SHOWN && (
          <p class="quiet">
            These are the largest {MOST_SHOWN} of {count(accounts.length)}. <code>onem2m usage</code> lists them all.
          </p>
        )}
        <p>
          <button type="button" onClick={() => setRevision(revision + 1)}>
            Refresh
          </button>
        </p>
      </section>
    </div>
  );
}
