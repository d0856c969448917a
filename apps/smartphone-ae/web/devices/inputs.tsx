/** The controls of a device, on its tile and in its sheet. */
import type { ComponentChildren, VNode } from 'preact';
import type { DeviceView, ModuleView } from '../../src/view.js';
import { nameOf } from '../names.js';
import type { HomeProps } from '../remote.js';
import { type Scale, Slider } from '../ui/slider.js';
import { Toggle } from '../ui/toggle.js';
import { hueName, HUES, paintOf, rgbOf, type Shade } from './colour.js';
import { isOn, type Level, switchesOf } from './controls.js';
import { percent } from './units.js';

export interface DeviceProps extends HomeProps {
  readonly device: DeviceView;
}

const RAINBOW: Scale = {
  min: 0,
  max: 359,
  step: 1,
  format: (hue) => `${hueName(hue)}, ${hue}°`,
  spectrum: `linear-gradient(90deg, ${[0, 60, 120, 180, 240, 300, 360].map(paintOf).join()})`,
};
const SWATCH_SATURATION = 85;

export const isLocked = ({ device, disabled }: DeviceProps): boolean => disabled || !device.online;

function switchDevice({ home, remote, device }: DeviceProps, on: boolean): void {
  remote.switch(home, { id: device.id, name: nameOf(device) }, [device], on);
}

/** Whoever dims or colours a light wants to see it, so it is switched on too. */
function adjust(props: DeviceProps, module: ModuleView, values: ModuleView['values']): void {
  const { home, remote, device } = props;
  remote.adjust(home, device, module, values);
  if (device.isLight && switchesOf(device).length > 0 && !isOn(device)) switchDevice(props, true);
}

export function Power(props: DeviceProps & { label: string; class: string; children: ComponentChildren }): VNode {
  const { device, remote, label, children } = props;
  return (
    <Toggle
      class={props.class}
      label={label}
      description={device.online ? undefined : 'Offline'}
      on={isOn(device)}
      busy={remote.isBusy(device.id)}
      disabled={isLocked(props)}
      onSwitch={(on) => switchDevice(props, on)}
    >
      {children}
    </Toggle>
  );
}

export function LevelSlider(props: DeviceProps & { level: Level; label: string; compact?: boolean }): VNode {
  const { module, key, scale, value } = props.level;
  return (
    <Slider
      label={props.label}
      scale={scale}
      value={value}
      compact={props.compact}
      busy={props.remote.isBusy(module.id)}
      disabled={isLocked(props)}
      onSlide={(wanted) => adjust(props, module, { [key]: wanted })}
    />
  );
}

export function ColourPicker(props: DeviceProps & { module: ModuleView; shade: Shade | undefined }): VNode {
  const { module, shade } = props;
  const { hue, saturation } = shade ?? { hue: 0, saturation: 0 };
  const state = { busy: props.remote.isBusy(module.id), disabled: isLocked(props) };
  const set = (wanted: Shade): void => adjust(props, module, rgbOf(wanted));
  const spectrum = `linear-gradient(90deg, #fff, ${paintOf(hue)})`;
  return (
    <div class="card panel" role="group" aria-label="Colour">
      <div class="swatches">
        {Object.entries(HUES).map(([name, each]) => (
          <button
            key={name}
            type="button"
            style={{ '--swatch': paintOf(each) }}
            aria-label={name}
            aria-pressed={saturation > 10 && hueName(hue) === name}
            disabled={state.disabled}
            onClick={() => set({ hue: each, saturation: SWATCH_SATURATION })}
          />
        ))}
      </div>
      <Slider
        {...state}
        label="Hue"
        scale={RAINBOW}
        value={shade?.hue}
        // White has no hue to change.
        onSlide={(wanted) => set({ hue: wanted, saturation: saturation > 10 ? saturation : SWATCH_SATURATION })}
      />
      <Slider
        {...state}
        label="Saturation"
        // At 0 the hue would be lost in the middle of a drag.
        scale={{ min: 5, max: 100, step: 1, format: percent, spectrum }}
        value={shade?.saturation}
        onSlide={(wanted) => set({ hue, saturation: wanted })}
      />
    </div>
  );
}
