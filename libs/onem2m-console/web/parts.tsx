/** Small things that several views show. */
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { isFailure } from './format.js';
import { statusText, useVocabulary } from './vocabulary.js';

export function StatusChip({ rsc }: { rsc: number }): VNode {
  return <span class={`chip ${isFailure(rsc) ? 'bad' : 'good'}`}>{statusText(useVocabulary(), rsc)}</span>;
}

export function LinkState({ isUp }: { isUp: boolean }): VNode {
  return (
    <span role="status" class={`link-state ${isUp ? 'good' : 'bad'}`}>
      {isUp ? 'Live' : 'Reconnecting'}
    </span>
  );
}

export function Problem({ text }: { text?: string }): VNode | null {
  return text ? (
    <p role="alert" class="problem">
      {text}
    </p>
  ) : null;
}

async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A page from another machine over plain HTTP has no clipboard API.
    const fill = (event: ClipboardEvent): void => {
      event.clipboardData?.setData('text/plain', text);
      event.preventDefault();
    };
    document.addEventListener('copy', fill);
    const done = document.execCommand('copy');
    document.removeEventListener('copy', fill);
    return done;
  }
}

export function CopyButton({ label, text }: { label: string; text: () => string }): VNode {
  const [result, setResult] = useState('');
  const onClick = async (): Promise<void> => {
    setResult((await copy(text())) ? 'Copied' : 'The browser refused');
    setTimeout(() => setResult(''), 1500);
  };
  return (
    <span class="copy">
      <button type="button" onClick={() => void onClick()}>
        {label}
      </button>
      <span role="status">{result}</span>
    </span>
  );
}

export function Check(props: { label: string; checked: boolean; onChange: (checked: boolean) => void }): VNode {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={props.checked}
        onChange={(event) => props.onChange(event.currentTarget.checked)}
      />
      {props.label}
    </label>
  );
}
