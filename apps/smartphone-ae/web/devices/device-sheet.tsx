import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DeviceView, ModuleView } from '../../src/view.js';
import { nameOf, wordsOf } from '../names.js';
import { Icon } from '../ui/icon.js';
import { Sheet } from '../ui/sheet.js';
import { Toggle } from '../ui/toggle.js';
import { coloursOf, levelsOf, switchesOf } from './controls.js';
import { ColourPicker, type DeviceProps, isLocked, LevelSlider, Power } from './inputs.js';
import { Badge, kindOf, lookOf } from './look.js';
import { NameSheet } from './name-sheet.js';
import { Plot } from './plot.js';
import { type Reading, readingsOf } from './readings.js';
import { moment } from './units.js';

/** Each plot costs requests to the home, so the others wait to be opened. */
const OPEN_PLOTS = 2;

/** Tells apart the modules of one class, such as the sockets of a strip. */
function labelIn(device: DeviceView, module: ModuleView, label: string): string {
  const isOneOfSeveral =
    module.type !== 'container' && device.modules.filter(({ type }) => type === module.type).length > 1;
  return isOneOfSeveral ? `${label} (${module.name})` : label;
}

function Controls(props: DeviceProps): VNode {
  const { home, remote, device } = props;
  const switches = switchesOf(device);
  const levels = levelsOf(device);
  const { tint, isActive } = lookOf(device);
  return (
    <>
      {switches.length + levels.length > 0 && (
        <div class={`card panel ${switches.length > 0 && !isActive ? 'unlit' : ''}`} style={{ '--tint': tint }}>
          {switches.length > 0 && (
            <Power {...props} class="title" label="Power">
              Power
            </Power>
          )}
          {switches.length > 1 &&
            switches.map((module) => (
              <Toggle
                key={module.id}
                label={wordsOf(module.name)}
                on={module.values.powerState === true}
                busy={remote.isBusy(module.id)}
                disabled={isLocked(props)}
                onSwitch={(on) => remote.adjust(home, device, module, { powerState: on })}
              >
                {wordsOf(module.name)}
              </Toggle>
            ))}
          {levels.map((level) => (
            <LevelSlider
              key={level.module.id}
              {...props}
              level={level}
              label={labelIn(device, level.module, level.label)}
            />
          ))}
        </div>
      )}
      {coloursOf(device).map(({ module, shade }) => (
        <ColourPicker key={module.id} {...props} module={module} shade={shade} />
      ))}
    </>
  );
}

function ReadingCard({
  device,
  reading,
  startsOpen,
}: {
  device: DeviceView;
  reading: Reading;
  startsOpen: boolean;
}): VNode {
  const { module, icon, label, text, number } = reading;
  const [isOpen, setOpen] = useState(startsOpen);
  const row = (
    <>
      <Icon name={icon} />
      <span class="label">{labelIn(device, module, label)}</span> <b>{text}</b>
    </>
  );
  if (!module.hasHistory || number === undefined) return <p class="card row reading">{row}</p>;
  return (
    <details class="card" open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary class="row reading">
        {row}
        <Icon name="chevron" />
      </summary>
      {isOpen && <Plot reading={reading} isSimulated={device.isSimulated} />}
    </details>
  );
}

/** The values that the page has no drawing for, under their modules' names. */
function PlainValues({ device, readings }: { device: DeviceView; readings: readonly Reading[] }): VNode {
  const isShown = (module: ModuleView): boolean =>
    Object.keys(module.values).length === 0 || readings.some((reading) => reading.module === module);
  const changedAt = Math.max(...device.modules.map((module) => module.changedAt ?? 0));
  const facts = (title: string, rows: readonly { label: string; text: string }[]): VNode => (
    <div key={title} class="facts">
      <h3>{title}</h3>
      {rows.length === 0 && <p class="detail">No values yet</p>}
      <dl>
        {rows.map(({ label, text }) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{text}</dd>
          </div>
        ))}
      </dl>
    </div>
  );
  return (
    <div class="card panel">
      {device.modules.filter(isShown).map((module) =>
        facts(
          labelIn(device, module, wordsOf(module.type === 'container' ? module.name : module.type)),
          readings.filter((reading) => reading.module === module),
        ),
      )}
      {facts('Device', [
        { label: 'Kind', text: kindOf(device) },
        ...(changedAt > 0 ? [{ label: 'Last change', text: moment(changedAt) }] : []),
      ])}
      <p class="address">{device.id}</p>
    </div>
  );
}

export function DeviceSheet({ onClose, ...props }: DeviceProps & { onClose: () => void }): VNode {
  const { home, device } = props;
  const [isNaming, setNaming] = useState(false);
  const { known, others } = readingsOf(device);
  const room = home.rooms.find(({ id }) => id === device.room)?.name;
  const subtitle = [room ?? kindOf(device), device.isSimulated && 'Simulated'].filter(Boolean).join(' · ');
  const trouble = props.disabled ? 'The home cannot be reached' : device.online ? undefined : 'Offline';
  return (
    <>
      <Sheet title={nameOf(device)} subtitle={subtitle} badge={<Badge look={lookOf(device)} />} onClose={onClose}>
        {(trouble ?? device.problem) && (
          <div class="notice">
            <Icon name={trouble ? 'offline' : 'warning'} />
            <div>
              <strong>{trouble ?? 'This device has a problem'}</strong>
              {trouble && <p>What is shown may not be how it really is.</p>}
              <p class="cause">{device.problem}</p>
            </div>
          </div>
        )}
        <Controls {...props} />
        {known.map((reading, index) => (
          <ReadingCard
            key={`${reading.module.id} ${reading.key}`}
            device={device}
            reading={reading}
            startsOpen={index < OPEN_PLOTS && !reading.isUpkeep}
          />
        ))}
        <button type="button" class="card row reading" aria-haspopup="dialog" onClick={() => setNaming(true)}>
          <Icon name="pencil" />
          <span class="label">Name and room</span>
          <Icon name="chevron" />
        </button>
        <PlainValues device={device} readings={others} />
      </Sheet>
      {isNaming && <NameSheet {...props} onClose={() => setNaming(false)} />}
    </>
  );
}
