import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { HomeProps } from '../remote.js';
import { Field, Form } from '../ui/form.js';
import { Sheet } from '../ui/sheet.js';
import { command } from './stream.js';

export const BROWSER_ZONE = new Intl.DateTimeFormat().resolvedOptions().timeZone;

export const zoneInWords = (zone: string): string => zone.replaceAll('_', ' ');

export function TimeZoneSheet({ home, zone, onClose }: HomeProps & { zone?: string; onClose: () => void }): VNode {
  const [timeZone, choose] = useState(zone ?? BROWSER_ZONE);
  const zones = new Set([BROWSER_ZONE, zone ?? BROWSER_ZONE, ...Intl.supportedValuesOf('timeZone'), 'UTC']);
  return (
    <Sheet title="Time zone" subtitle="Rules follow the home's clock, wherever this phone is." onClose={onClose}>
      <Form action="Save" onSubmit={() => command('PUT /api/time-zone', { home: home.id, timeZone })} onDone={onClose}>
        <Field label="The home's time zone">
          <select value={timeZone} onChange={({ currentTarget }) => choose(currentTarget.value)}>
            {[...zones].map((each) => (
              <option key={each} value={each}>
                {zoneInWords(each)}
                {each === BROWSER_ZONE ? ' (as this phone)' : ''}
              </option>
            ))}
          </select>
        </Field>
      </Form>
    </Sheet>
  );
}
