import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';

/** A device reports each step of a drag a little later. The thumb waits that long before it follows again. */
const SETTLE_MS = 1500;

/** A finger that has moved this far shows whether it drags or scrolls. */
const SLOP_PX = 6;

/**
 * A finger on the slider. Chromium moves the thumb to one that only scrolls past, and Safari only follows one that is
 * on the thumb, so the page reads a finger's place by itself.
 */
interface Finger {
  readonly x: number;
  readonly y: number;
  isDragging?: boolean;
}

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

function valueAt(input: HTMLElement, x: number, { min, max, step }: Scale): number {
  // The thumb is as wide as the track is high.
  const { left, width, height } = input.getBoundingClientRect();
  const steps = Math.round((((x - left - height / 2) / (width - height)) * (max - min)) / step);
  return Math.min(max, Math.max(min, Number((min + steps * step).toFixed(6))));
}

export function Slider({ label, scale, value, busy, disabled, compact, onSlide }: SliderProps): VNode {
  const { min, max, step, format, spectrum } = scale;
  const [held, hold] = useState<number>();
  const [isPressed, setPressed] = useState(false);
  const finger = useRef<Finger>(undefined);
  // A disabled input never hears that it is let go.
  useEffect(() => setPressed(false), [disabled]);
  useEffect(() => {
    if (held === undefined || isPressed || busy) return;
    const timer = setTimeout(() => hold(undefined), SETTLE_MS);
    return () => clearTimeout(timer);
  }, [held, isPressed, busy]);
  const shown = held ?? value;
  const text = shown === undefined ? 'Unknown' : format(shown);
  const share = Math.min(1, Math.max(0, ((shown ?? min) - min) / (max - min)));
  const release = (): void => setPressed(false);
  const lift = (): void => (finger.current = undefined);
  const slide = (wanted: number): void => {
    if (wanted === shown) return;
    hold(wanted);
    onSlide(wanted);
  };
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
        onPointerDown={({ button, pointerType, clientX: x, clientY: y }) => {
          if (button !== 0) return;
          finger.current = pointerType === 'touch' ? { x, y } : undefined;
          setPressed(true);
          hold(shown);
        }}
        onPointerMove={({ currentTarget, clientX, clientY }) => {
          if (!finger.current) return;
          const { x, y } = finger.current;
          finger.current.isDragging ||= Math.abs(clientX - x) > Math.max(SLOP_PX, Math.abs(clientY - y));
          if (finger.current.isDragging) slide(valueAt(currentTarget, clientX, scale));
        }}
        onPointerUp={({ currentTarget, clientX }) => {
          if (finger.current) slide(valueAt(currentTarget, clientX, scale));
          release();
        }}
        onPointerCancel={release}
        onBlur={release}
        // The browser's own last move comes after this event.
        onTouchEnd={() => setTimeout(lift)}
        onTouchCancel={lift}
        onInput={({ currentTarget }) => {
          if (finger.current) currentTarget.valueAsNumber = shown ?? min;
          else slide(currentTarget.valueAsNumber);
        }}
      />
    </div>
  );
}
