import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Icon } from './icon.js';
import { Notice } from './notice.js';

/** A label above one input or select. */
export function Field({ label, children }: { label: string; children: ComponentChildren }): VNode {
  return (
    <label class="field">
      <span>{label}</span>
      {children}
    </label>
  );
}

interface NameProps {
  readonly label: string;
  readonly value: string;
  /** The name that holds if the field is left empty. Without one, it must be filled in. */
  readonly fallback?: string;
  readonly autofocus?: boolean;
  readonly onInput: (name: string) => void;
}

export function NameField({ label, value, fallback, autofocus, onInput }: NameProps): VNode {
  return (
    <Field label={label}>
      <input
        type="text"
        value={value}
        placeholder={fallback}
        required={fallback === undefined}
        maxLength={64}
        autocomplete="off"
        autofocus={autofocus}
        onInput={({ currentTarget }) => onInput(currentTarget.value)}
      />
    </Field>
  );
}

interface FormProps {
  /** The words on the button that submits. */
  readonly action: string;
  /** A rejection's message is shown, and the form keeps what was entered. */
  readonly onSubmit: () => Promise<unknown>;
  /** Offers to delete what the form edits, and asks first. */
  readonly deletion?: { readonly label: string; readonly question: string; readonly run: () => Promise<unknown> };
  /** Called once either has succeeded. */
  readonly onDone: () => void;
  readonly children: ComponentChildren;
}

/** The fields of a sheet, with its buttons and its failures. */
export function Form({ action, onSubmit, deletion, onDone, children }: FormProps): VNode {
  const [busy, setBusy] = useState(false);
  const [isAsking, setAsking] = useState(false);
  const [failure, setFailure] = useState<{ title: string; reason: string }>();
  const attempt = (title: string, work: () => Promise<unknown>): void => {
    if (busy) return;
    setBusy(true);
    setFailure(undefined);
    void work()
      .then(onDone, (error: Error) => setFailure({ title, reason: error.message }))
      .finally(() => setBusy(false));
  };
  return (
    <form
      class="form"
      aria-busy={busy}
      onSubmit={(event) => {
        event.preventDefault();
        attempt('That was not saved', onSubmit);
      }}
    >
      {children}
      <div class="form-foot">
        {failure && (
          <Notice title={failure.title}>
            <p class="cause">{failure.reason}</p>
          </Notice>
        )}
        <p role="status">{isAsking && deletion?.question}</p>
        <div class="buttons">
          {deletion && (
            <button type="button" class={`button ${isAsking ? '' : 'danger'}`} onClick={() => setAsking(!isAsking)}>
              {!isAsking && <Icon name="trash" />}
              {isAsking ? 'Keep it' : deletion.label}
            </button>
          )}
          {deletion && isAsking ? (
            <button
              key="delete"
              type="button"
              class="button primary danger"
              onClick={() => attempt('That was not deleted', deletion.run)}
            >
              Delete
            </button>
          ) : (
            <button class="button primary">{action}</button>
          )}
        </div>
      </div>
    </form>
  );
}
