/** The blanks of a sentence. Each is a native control, so the keyboard and a screen reader know it. */
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Choice } from './choices.js';

interface BlankProps<T> {
  readonly label: string;
  readonly value: T;
  readonly onChange: (value: T) => void;
}

/** `words` stand for a value that is not among the choices, such as a device that has been removed. */
export function Pick(props: BlankProps<string> & { choices: readonly Choice[]; words?: string }): VNode {
  const { label, value, choices, words = value, onChange } = props;
  const chosen = choices.find((choice) => choice.value === value);
  const optionsIn = (heading?: string): VNode[] =>
    (chosen ? choices : [{ value, words }, ...choices])
      .filter(({ group }: Choice) => group === heading)
      .map((choice) => (
        <option key={choice.value} value={choice.value}>
          {choice.words}
        </option>
      ));
  // The select lies unseen over its words, since it would be as wide as its longest option.
  return (
    <span class="blank pick">
      <span aria-hidden="true">{chosen?.words ?? words}</span>
      <select aria-label={label} value={value} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
        {optionsIn(undefined)}
        {[...new Set(choices.flatMap(({ group }) => group ?? []))].map((heading) => (
          <optgroup key={heading} label={heading}>
            {optionsIn(heading)}
          </optgroup>
        ))}
      </select>
    </span>
  );
}

/** It keeps its own text, so that "-" or "18." is not rewritten while it is being typed. */
export function Amount({ label, value, onChange }: BlankProps<number>): VNode {
  const [first] = useState(value);
  return (
    <input
      class="blank amount"
      type="number"
      step="any"
      required
      aria-label={label}
      defaultValue={first}
      onInput={({ currentTarget: { valueAsNumber } }) => Number.isFinite(valueAsNumber) && onChange(valueAsNumber)}
    />
  );
}

export function Time({ label, value, onChange }: BlankProps<string>): VNode {
  const [first] = useState(value);
  return (
    <input
      class="blank"
      type="time"
      required
      aria-label={label}
      defaultValue={first}
      onInput={({ currentTarget }) => currentTarget.value && onChange(currentTarget.value)}
    />
  );
}
