import type { VNode } from 'preact';
import type { HomeProps } from '../remote.js';
import { Form } from '../ui/form.js';
import { Sheet } from '../ui/sheet.js';
import { command } from './stream.js';

interface PlainSheetProps extends HomeProps {
  readonly id: string;
  readonly title: string;
  readonly parts: readonly string[];
  readonly onClose: () => void;
}

/** Shows as it is what another client wrote, and the phone cannot put into a sentence. */
export function PlainSheet({ home, id, title, parts, onClose }: PlainSheetProps): VNode {
  const deletion = {
    label: 'Delete rule',
    question: 'Delete this rule? The application that made it may rely on it.',
    run: () => command('DELETE /api/rule', { home: home.id, id }),
  };
  return (
    <Sheet title={title} subtitle="Another application made this, so it cannot be edited here." onClose={onClose}>
      <Form action="Done" onSubmit={() => Promise.resolve()} deletion={deletion} onDone={onClose}>
        <ul class="card sentence parts">
          {parts.map((part, place) => (
            <li key={place}>{part}</li>
          ))}
        </ul>
      </Form>
    </Sheet>
  );
}
