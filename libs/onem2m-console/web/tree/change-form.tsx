/** Creates, edits or deletes a resource, with a form derived from the model. */
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Field, ResourceDeclaration } from '#core';
import type { About, Answer, Inspection } from '../../src/api.js';
import type { Refusal } from '../../src/message.js';
import { isFailure } from '../format.js';
import { fetchJson } from '../load.js';
import { Problem } from '../parts.js';
import { declarationOf, statusText } from '../vocabulary.js';
import { RefusalView } from '../why/refusal-view.js';
import { FieldInputs } from './field-input.js';

export type Action = 'create' | 'update' | 'delete';
type Values = Readonly<Record<string, unknown>>;

const OPERATIONS = { create: 1, update: 3, delete: 4 };
const WORDS = { create: ['Create under', 'Create'], update: ['Edit', 'Save'], delete: ['Delete', 'Delete'] };

/** Those that the request may carry, the mandatory ones first. */
function fieldsFor(action: Action, declaration?: ResourceDeclaration): Record<string, Field> {
  if (action === 'delete' || !declaration) return {};
  const fields = Object.entries(declaration.fields)
    .filter(([, field]) => field[action] !== 'NP')
    .map(([name, field]): [string, Field] => [name, { ...field, required: field[action] === 'M' }]);
  return Object.fromEntries(fields.sort(([, a], [, b]) => Number(b.required) - Number(a.required)));
}

/** What a new resource of this type cannot do without, and the model already knows. */
function presetsFor({ specialization, fields, root }: ResourceDeclaration): Values {
  if (root === 'm2m:ae') return { srv: ['3'] };
  return specialization === undefined ? {} : { ['mgd' in fields ? 'mgd' : 'cnd']: specialization };
}

/** An update names only what changed, and null removes an attribute. */
function changesIn(values: Values, before: Values): Values {
  const changed = Object.entries(values).filter(
    ([name, value]) => JSON.stringify(value) !== JSON.stringify(before[name]),
  );
  return Object.fromEntries(changed.map(([name, value]) => [name, value ?? null]));
}

/** Instances first, since that is what one usually adds to a container. */
function childKinds({ vocabulary }: About, parent?: ResourceDeclaration): ResourceDeclaration[] {
  const rank = ({ fields, ty }: ResourceDeclaration): number =>
    'con' in fields && 'cs' in fields ? 0 : ty === 3 ? 1 : 2;
  return vocabulary.resources
    .filter(({ ty, creatable }) => creatable && parent?.children.includes(ty))
    .sort((a, b) => rank(a) - rank(b));
}

interface Props {
  readonly about: About;
  readonly action: Action;
  readonly target: Inspection;
  /** With the address to show next, if that is another. */
  readonly onDone: (address?: string) => void;
}

export function ChangeForm({ about, action, target: { entry, attributes }, onDone }: Props): VNode {
  const own = declarationOf(about.vocabulary, entry.root);
  const kinds = childKinds(about, own);
  const [kind, setKind] = useState(action === 'create' ? kinds[0] : own);
  const [values, setValues] = useState(action === 'create' && kind ? presetsFor(kind) : attributes);
  const [typedOriginator, setOriginator] = useState<string>();
  const [failure, setFailure] = useState<{ text: string; refusal?: Refusal }>();
  const [isBusy, setBusy] = useState(false);
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);

  const registers = action === 'create' && kind?.root === 'm2m:ae';
  const usual = registers ? 'C' : (about.admin ?? (entry.owner === about.cseId ? '' : entry.owner));
  const originator = typedOriginator ?? usual;
  const content = action === 'create' ? values : changesIn(values, attributes);
  const request = {
    op: OPERATIONS[action],
    to: entry.address,
    fr: originator,
    ty: action === 'create' ? kind?.ty : undefined,
    pc: action === 'delete' || !kind ? undefined : { [kind.root]: content },
  };

  const submit = async (): Promise<void> => {
    const { response, refusal } = await fetchJson<Answer>('api/change', request);
    const [result] = Object.values(response.pc ?? {});
    if (isFailure(response.rsc)) {
      return setFailure({ text: `${statusText(about.vocabulary, response.rsc)}: ${String(result)}`, refusal });
    }
    if (action === 'delete') return onDone(entry.address.slice(0, entry.address.lastIndexOf('/')));
    const name = (result as { rn?: string } | undefined)?.rn;
    onDone(action === 'create' && name && kind?.children.length ? `${entry.address}/${name}` : undefined);
  };
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    setBusy(true);
    void submit()
      .catch((error: Error) => setFailure({ text: error.message }))
      .finally(() => setBusy(false));
  };
  const choose = (root: string): void => {
    const chosen = declarationOf(about.vocabulary, root);
    setKind(chosen);
    setValues(chosen ? presetsFor(chosen) : {});
  };

  return (
    <dialog ref={dialog} aria-labelledby="form-title" onClose={() => onDone()}>
      <form onSubmit={onSubmit}>
        <h2 id="form-title">
          {WORDS[action][0]} {entry.name}
        </h2>
        <div class="fields">
          {action === 'create' && (
            <div class="field">
              <label for="kind">Type</label>
              <select id="kind" value={kind?.root} onChange={(event) => choose(event.currentTarget.value)}>
                {kinds.map(({ root, long }) => (
                  <option value={root}>{root.startsWith('m2m:') ? long : `${long} (${root})`}</option>
                ))}
              </select>
            </div>
          )}
          {action === 'delete' && <p>This deletes {entry.address} and everything below it, for good.</p>}
          <FieldInputs key={kind?.root} fields={fieldsFor(action, kind)} values={values} onChange={setValues} />
        </div>
        {failure && (
          <div class="failure" role="group" aria-label="Why it failed" tabIndex={0}>
            <Problem text={failure.text} />
            {failure.refusal && <RefusalView refusal={failure.refusal} />}
          </div>
        )}
        <div class="toolbar">
          <label for="originator">Send as</label>
          <input
            id="originator"
            required
            placeholder="an AE-ID with this right"
            value={originator}
            onInput={(event) => setOriginator(event.currentTarget.value)}
          />
          <button type="button" onClick={() => dialog.current?.close()}>
            Cancel
          </button>
          <button class={action === 'delete' ? 'primary danger' : 'primary'} disabled={isBusy}>
            {WORDS[action][1]}
          </button>
        </div>
      </form>
    </dialog>
  );
}
