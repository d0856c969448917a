import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { fetchJson, Problem } from '#console/web';
import type { LampView } from '../src/demo/front-page-api.js';

const MOST_LARGE = 3;

function Bulb(): VNode {
  return (
    <svg viewBox="20 30 160 240" preserveAspectRatio="xMidYMin" aria-hidden="true">
      <path
        class="glass"
        d="M79 108c0 24-11 33-23 47a62 62 0 0 0-15 40c0 35 26 61 59 61s59-26 59-61a62 62 0 0 0-15-40c-12-14-23-23-23-47z"
      />
      <path class="wire" d="M93 108v42l-11 42q4.5 16 9 0t9 0t9 0t9 0l-11-42v-42" />
      <path
        class="socket"
        d="M98 30h4v26h6l3 10c9 2 14 8 14 16v24a5 5 0 0 1-5 5H80a5 5 0 0 1-5-5V82c0-8 5-14 14-16l3-10h6z"
      />
    </svg>
  );
}

/** Each bulb shows what its own process reports, and is that light's wall switch. */
export function Lamps({ lamps }: { lamps: readonly LampView[] }): VNode {
  const [problem, setProblem] = useState<string>();
  const flip = ({ name, state }: LampView): void => {
    setProblem(undefined);
    fetchJson(`api/lights/${name}`, { state: state === 'ON' ? 'OFF' : 'ON' }).catch((error: Error) =>
      setProblem(`Could not switch: ${error.message}`),
    );
  };
  return (
    <section class={`card lamps ${lamps.length > MOST_LARGE ? 'many' : ''}`} aria-label="Lights">
      {lamps.map((lamp) => (
        <button
          key={lamp.name}
          type="button"
          role="switch"
          aria-checked={lamp.state === 'ON'}
          disabled={!lamp.state}
          title={`The wall switch of ${lamp.name}`}
          onClick={() => flip(lamp)}
        >
          <Bulb />
          <b>{lamp.name}</b>{' '}
          <span class="quiet">{lamp.state ? `${lamp.state} · ${lamp.format?.toUpperCase()}` : 'no answer'}</span>
        </button>
      ))}
      <Problem text={problem} />
    </section>
  );
}
