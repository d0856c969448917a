import type { ComponentChildren, VNode } from 'preact';

interface SwitchProps {
  readonly kind: 'light' | 'all';
  readonly title: string;
  /** The name that the light has in oneM2M, where the title differs from it. */
  readonly alias?: string;
  readonly detail: string;
  readonly position: 'on' | 'off' | 'mixed';
  readonly busy: boolean;
  readonly disabled: boolean;
  readonly onSwitch: (on: boolean) => void;
  readonly children: ComponentChildren;
}

/** A whole card that is one switch. Disabled, it keeps the keyboard's focus. */
export function Switch(props: SwitchProps): VNode {
  const { kind, title, alias, detail, position, busy, disabled, onSwitch, children } = props;
  return (
    <button
      type="button"
      role="switch"
      class={`card ${kind} ${position}`}
      aria-label={alias ? `${title} (${alias})` : title}
      aria-description={detail}
      aria-checked={position === 'on'}
      aria-busy={busy}
      aria-disabled={disabled}
      onClick={() => disabled || onSwitch(position !== 'on')}
    >
      <span class="badge">{children}</span>
      <span class="words">
        <span class="title">{title}</span>
        <span class="detail">
          {detail}
          {alias && <span class="alias">{alias}</span>}
        </span>
      </span>
      <span class="track" />
    </button>
  );
}
