import type { VNode } from 'preact';
import type { Diagnoses, Diagnosis } from '../../src/api.js';
import type { Message } from '../../src/message.js';
import { clockTime } from '../format.js';
import { useLoaded } from '../load.js';
import { Problem } from '../parts.js';
import { DiagnosisView } from './diagnosis-view.js';
import { RefusalView } from './refusal-view.js';

const MOST_REFUSALS = 30;

function Findings({ list, none }: { list?: readonly Diagnosis[]; none: string }): VNode {
  return (
    <>
      {list?.length === 0 && <p class="quiet">{none}</p>}
      {list
        ?.toSorted((a, b) => Number(b.health === 'bad') - Number(a.health === 'bad'))
        .map((diagnosis) => (
          <DiagnosisView key={diagnosis.address + diagnosis.subject} diagnosis={diagnosis} />
        ))}
    </>
  );
}

export function WhyView({ messages, tick }: { messages: readonly Message[]; tick: number }): VNode {
  const { value, problem } = useLoaded<Diagnoses>('api/why', tick);
  const refused = messages
    .filter(({ refusal, periodic }) => refusal && !periodic)
    .sort((a, b) => b.started - a.started)
    .slice(0, MOST_REFUSALS);
  return (
    <div class="why">
      <Problem text={problem} />
      <section class="card" aria-labelledby="subscriptions">
        <h2 id="subscriptions">Why did my notification not arrive?</h2>
        <Findings list={value?.subscriptions} none="This CSE holds no subscription, so it notifies nobody." />
        {value?.partial && (
          <p class="quiet">There are more subscriptions. Open one under Resources to see its state.</p>
        )}
      </section>
      <section class="card" aria-labelledby="refusals">
        <h2 id="refusals">Why was my request refused?</h2>
        {refused.length === 0 && (
          <p class="quiet">No recorded request was refused. Repeat yours with this page open.</p>
        )}
        {refused.map(({ id, refusal, started }, index) => (
          <details key={id} class="finding" open={index === 0}>
            <summary>
              <span class="dot bad" />
              <b>{refusal?.originator}</b> may not {refusal?.verb} {refusal?.verb === 'create' && 'under'}{' '}
              {refusal?.target}
              <span class="verdict">{clockTime(started)}</span>
            </summary>
            {refusal && <RefusalView refusal={refusal} />}
          </details>
        ))}
      </section>
      <section class="card" aria-labelledby="neighbours">
        <h2 id="neighbours">Can the other CSEs be reached?</h2>
        <Findings list={value?.neighbours} none="No other CSE is registered with this one." />
      </section>
    </div>
  );
}
