import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';

/** A device reports each step of a drag a little later. The thumb waits that long before it follows again. */
const SETTLE_MS = 1500;

export interface Scale {
  readonly min: number;
  readonly max: number;
  readonly step: number;
  readonly format: (value: number) => string;
  /** A gradient that shows what each place means. Without one, the track fills up to the thumb. */
  readonly spectrum?: string;
}

interface SliderProps {
  readonly label: string;
  readonly scale: Scale;
  /** Undefined while the device has not said. */
  readonly value: number | undefined;
  readonly busy: boolean;
  readonly disabled: boolean;
  /** Without its label and value above it. */
  readonly compact?: boolean;
  readonly onSlide: (value: number) => void;
}

export function Slider({ label, scale, value, busy, disabled, compact, onSlide }: SliderProps): VNode {
  const { min, max, step, format, spectrum } = scale;
  const [held, hold] = useState<number>();
  const [isPressed, setPressed] = useState(false);
  useEffect(() => {
    if (held === undefined || isPressed || busy) return;
    const timer = setTimeout(() => hold(undefined), SETTLE_MS);
    return () => clearTimeout(timer);
  }, [held, isPressed, busy]);
  const shown = held ?? value;
  const text = shown === undefined ? 'Unknown' : format(shown);
  const share = Math.min(1, Math.max(0, ((shown ?? min) - min) / (max - min)));
  const release = (): void => setPressed(false);
  return (
    <div class={`slider ${compact ? 'compact' : ''}`}>
      {!compact && (
        <p aria-hidden="true">
          {label} <b>{text}</b>
        </p>
      )}
      <input
        type="range"
        class={spectrum ? 'spectrum' : 'level'}
        style={{ '--share': String(share), '--spectrum': spectrum }}
        aria-label={label}
        aria-valuetext={text}
        min={min}
        max={max}
        step={step}
        value={shown ?? min}
        disabled={disabled}
        onPointerDown={() => {
          setPressed(true);
          hold(shown);
        }}
        onPointerUp={release}
        onPointerCancel={release}
        onBlur={release}
        onInput={({ currentTarget: { valueAsNumber } }) => {
          hold(valueAsNumber);
          onSlide(valueAsNumber);
        }}
      />
    </div>
  );
}
