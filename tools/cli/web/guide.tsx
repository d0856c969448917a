import type { VNode } from 'preact';
import { Check } from '#console/web';
import { CLAUSES, STEPS } from './steps.js';

interface Props {
  /** Outside the steps while the diagram just follows the traffic. */
  readonly index: number;
  readonly found: number;
  readonly only: boolean;
  readonly onIndex: (index: number) => void;
  readonly onOnly: (only: boolean) => void;
}

export const LIVE = -1;

export function Guide({ index, found, only, onIndex, onOnly }: Props): VNode {
  const step = STEPS[index];
  const isLast = index === STEPS.length - 1;
  return (
    <section class="card guide" aria-label="The guide, step by step">
      <div class="clauses">
        <button type="button" aria-current={step ? undefined : 'step'} onClick={() => onIndex(LIVE)}>
          Live
        </button>
        {Object.entries(CLAUSES).map(([clause, title]) => (
          <button
            key={clause}
            type="button"
            aria-current={clause === step?.clause ? 'step' : undefined}
            onClick={() => onIndex(STEPS.findIndex((each) => each.clause === clause))}
          >
            <span>{clause}</span> {title}
          </button>
        ))}
      </div>
      <div class="step" aria-live="polite">
        <h2>{step?.title ?? 'Every arrow is a real message'}</h2>
        <p>
          {step?.text ??
            'Switch a light on the phone and watch the request travel through the cloud to the home. Click an arrow to read its HTTP, or step through the guide from the first registration.'}{' '}
          {step && found === 0 && <mark>{step.hint}</mark>}
        </p>
      </div>
      <div class="turn">
        <div>
          <button type="button" disabled={!step} onClick={() => onIndex(index - 1)}>
            Back
          </button>
          <button type="button" class="primary" onClick={() => onIndex(isLast ? LIVE : index + 1)}>
            {!step ? 'Start' : isLast ? 'Finish' : 'Next'}
          </button>
        </div>
        {step && (
          <div class="quiet">
            <Check label="Only this step" checked={only} onChange={onOnly} />
            {index + 1}/{STEPS.length}
          </div>
        )}
      </div>
    </section>
  );
}
