import type { VNode } from 'preact';
import type { Diagnosis } from '../../src/api.js';
import { clockTime } from '../format.js';
import { StatusChip } from '../parts.js';
import { resourceLink } from '../route.js';

export function DiagnosisView({ diagnosis, open }: { diagnosis: Diagnosis; open?: boolean }): VNode {
  const { address, subject, health, verdict, facts, attempts } = diagnosis;
  return (
    <details class="finding" open={open || health === 'bad'}>
      <summary>
        <span class={`dot ${health}`} />
        <b>{address.slice(address.indexOf('/') + 1)}</b> → {subject}
        <span class={`verdict ${health}`}>{verdict}</span>
      </summary>
      <dl>
        <dt>Resource</dt>
        <dd>
          <a href={resourceLink(address)}>{address}</a>
        </dd>
        {facts.map(([label, value]) => (
          <>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </>
        ))}
      </dl>
      {attempts.length > 0 && (
        <table>
          <caption>Last attempts</caption>
          <thead>
            <tr>
              <th>Time</th>
              <th>Address tried</th>
              <th>Result</th>
            </tr>
          </thead>
          <tbody>
            {attempts.map(({ at, address: tried, rsc, reason }) => (
              <tr>
                <td class="unbroken">{clockTime(at)}</td>
                <td class="unbroken">{tried}</td>
                <td>
                  {rsc ? (
                    <StatusChip rsc={rsc} />
                  ) : (
                    <span class={`chip ${reason ? 'bad' : 'good'}`}>{reason ? 'no answer' : 'answered'}</span>
                  )}{' '}
                  {reason}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </details>
  );
}
