import type { ComponentChildren, VNode } from 'preact';

interface ToggleProps {
  readonly label: string;
  readonly description?: string;
  readonly on: boolean | 'mixed';
  readonly busy?: boolean;
  readonly disabled?: boolean;
  readonly class?: string;
  readonly onSwitch: (on: boolean) => void;
  /** What stands before the track, and switches as well. */
  readonly children?: ComponentChildren;
}

/** A switch. Disabled, it keeps the keyboard's focus. */
export function Toggle(props: ToggleProps): VNode {
  const { label, description, on, busy = false, disabled = false, onSwitch, children } = props;
  return (
    <button
      type="button"
      role="switch"
      class={`toggle ${props.class ?? ''}`}
      aria-label={label}
      aria-description={description}
      aria-checked={on === true}
      aria-busy={busy}
      aria-disabled={disabled}
      onClick={() => disabled || onSwitch(on !== true)}
    >
      {children}
      <span class={`track ${on === 'mixed' ? on : on ? 'on' : 'off'}`} />
    </button>
  );
}
