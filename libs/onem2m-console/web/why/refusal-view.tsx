import type { VNode } from 'preact';
import type { Refusal } from '../../src/message.js';
import { permissionsIn } from '../format.js';

function obstacleText(obstacle: string, { originator, verb }: Refusal): string {
  const texts: Record<string, string> = {
    acor: `does not name ${originator}`,
    acop: `does not allow ${verb}`,
    acod: 'covers other resource types',
    acco: 'holds at other times or addresses',
    acaf: 'needs a credential',
    aca: 'covers only some attributes',
  };
  return `${texts[obstacle] ?? 'does not apply'} (${obstacle})`;
}

/** Which policies were consulted, why each rule did not apply, and the rule that is missing. */
export function RefusalView({ refusal }: { refusal: Refusal }): VNode {
  const { originator, permission, governor, keeper, privileges, consulted } = refusal;
  return (
    <div class="refusal">
      {consulted.length === 0 && (
        <p>
          <code>{governor}</code> links no policy, so only <code>{keeper}</code> may use it.
        </p>
      )}
      {consulted.map(({ policy, rules }) => (
        <table>
          <caption>
            Consulted <code>{privileges}</code> of <code>{policy}</code>
            {rules.length === 0 && ', which has no rules'}
          </caption>
          <thead>
            <tr>
              <th>Rule for</th>
              <th>Allows</th>
              <th>Why not</th>
            </tr>
          </thead>
          <tbody>
            {rules.map(({ rule, obstacle }) => (
              <tr>
                <td>{rule.acor.join(', ')}</td>
                <td>{rule.acop === 63 ? 'everything' : permissionsIn(rule.acop).join(', ')}</td>
                <td class="bad">{obstacleText(obstacle, refusal)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      ))}
      <p>
        The missing rule: <code>{JSON.stringify({ acor: [originator], acop: permission })}</code>
      </p>
    </div>
  );
}
