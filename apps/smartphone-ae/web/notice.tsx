import type { ComponentChildren, VNode } from 'preact';
import { Bulb, Warning } from './icons.js';
import { titleOf } from './names.js';
import type { Mishap } from './remote.js';

interface NoticeProps {
  readonly title: string;
  readonly children?: ComponentChildren;
}

export function Notice({ title, children }: NoticeProps): VNode {
  return (
    <div class="notice" role="alert">
      <Warning />
      <div>
        <strong>{title}</strong>
        {children}
      </div>
    </div>
  );
}

export function Empty({ title, children }: NoticeProps): VNode {
  return (
    <div class="empty">
      <Bulb />
      <strong>{title}</strong>
      <p>{children}</p>
    </div>
  );
}

export function MishapNotice({ mishap, onDismiss }: { mishap: Mishap; onDismiss: () => void }): VNode {
  const { failures, state } = mishap;
  const [only] = failures.length === 1 ? failures : [];
  const who = only ? titleOf(only.name) : `${failures.length} lights`;
  return (
    <div class="toast">
      <Notice title={`${who} did not switch ${state.toLowerCase()}`}>
        {failures.map(({ name, reason }) => (
          <p key={name} class="cause">
            {only ? reason : `${titleOf(name)}: ${reason}`}
          </p>
        ))}
      </Notice>
      <button type="button" onClick={onDismiss}>
        Dismiss
      </button>
    </div>
  );
}
