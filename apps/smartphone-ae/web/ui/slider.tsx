import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';

/** A device reports each step of a drag a little later. The thumb waits that long before it follows again. */
const SETTLE_MS = 1500;

/** A finger that has moved this far shows whether it drags or scrolls. */
const SLOP_PX = 6;

/** A finger on the slider that is not dragging it. The browser moves the thumb to it all the same. */
interface Touch {
  readonly x: number;
  readonly y: number;
  value?: number;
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

export function Slider({ label, scale, value, busy, disabled, compact, onSlide }: SliderProps): VNode {
  const { min, max, step, format, spectrum } = scale;
  const [held, hold] = useState<number>();
  const [isPressed, setPressed] = useState(false);
  const touch = useRef<Touch>(undefined);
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
  const slide = (wanted: number | undefined): void => {
    touch.current = undefined;
    if (wanted === undefined) return;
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
          touch.current = pointerType === 'touch' ? { x, y } : undefined;
          setPressed(true);
          hold(shown);
        }}
        onPointerMove={({ clientX, clientY }) => {
          if (!touch.current) return;
          const { x, y, value: wanted } = touch.current;
          if (Math.abs(clientX - x) > Math.max(SLOP_PX, Math.abs(clientY - y))) slide(wanted);
        }}
        onPointerUp={() => {
          slide(touch.current?.value);
          release();
        }}
        // The page scrolls instead.
        onPointerCancel={release}
        onTouchEnd={() => setTimeout(() => slide(undefined))}
        onTouchCancel={() => slide(undefined)}
        onBlur={release}
        onInput={({ currentTarget }) => {
          if (!touch.current) return slide(currentTarget.valueAsNumber);
          touch.current.value = currentTarget.valueAsNumber;
          currentTarget.valueAsNumber = shown ?? min;
        }}
      />
    </div>
  );
}
