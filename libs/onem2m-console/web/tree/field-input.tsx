/** An input for any type of the model. An empty one stands for no value. */
import type { VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import type { Field, ValueType } from '#core';
import { permissionsIn } from '../format.js';
import { Check } from '../parts.js';

interface Props {
  readonly name: string;
  readonly field: Field;
  readonly value: unknown;
  readonly onChange: (value: unknown) => void;
}

const ALL_PERMISSIONS = 63;

function textOf(type: ValueType, value: unknown): string {
  if (type.kind === 'list' && Array.isArray(value)) return value.join(' ');
  return typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
}

/** Text that is not of the type stays text, so that the CSE says what is wrong with it. */
function valueOf(type: ValueType, text: string): unknown {
  if (type.kind === 'list') return text.match(/\S+/g)?.map((item) => valueOf(type.of, item));
  if (text === '') return undefined;
  if (type.kind === 'string') return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function hintFor(type: ValueType): string | undefined {
  if (type.kind === 'list') return 'separated by spaces';
  if (type.kind === 'string') return type.expected;
  return type.kind === 'integer' ? 'a whole number' : type.kind === 'number' ? 'a number' : undefined;
}

function choicesOf(type: ValueType): [string, string][] | undefined {
  if (type.kind === 'boolean') return ['true', 'false'].map((word) => [word, word]);
  if (type.kind !== 'integer' || !type.values) return undefined;
  return Object.entries(type.values).map(([number, meaning]) => [number, `${number}: ${meaning}`]);
}

function Name({ name, field }: Pick<Props, 'name' | 'field'>): VNode {
  return (
    <>
      {field.long} <code>{name}</code> {field.required && <span class="quiet">required</span>}
    </>
  );
}

function Simple({ name, field, value, onChange }: Props): VNode {
  const { type } = field;
  const id = useId();
  const isFree = type.kind === 'any' || type.kind === 'content';
  const [text, setText] = useState(textOf(type, value));
  const [isJson, setJson] = useState(value !== undefined && typeof value !== 'string');
  const take = (typed: string, asJson = isJson): void => {
    setText(typed);
    setJson(asJson);
    onChange(valueOf(isFree && !asJson ? { kind: 'string' } : type, typed));
  };
  const shared = { id, value: text, onInput: (event: Event) => take((event.target as HTMLInputElement).value) };
  const choices = choicesOf(type);
  return (
    <div class="field">
      <label for={id}>
        <Name name={name} field={field} />
      </label>
      {choices ? (
        <select {...shared}>
          <option value="" />
          {choices.map(([choice, label]) => (
            <option value={choice}>{label}</option>
          ))}
        </select>
      ) : isFree ? (
        <div>
          <textarea {...shared} rows={2} />
          <Check label="Send as JSON, not as text" checked={isJson} onChange={(asJson) => take(text, asJson)} />
        </div>
      ) : (
        <input {...shared} placeholder={hintFor(type)} spellcheck={false} autocomplete="off" />
      )}
    </div>
  );
}

function Items({ name, field, value, onChange, of }: Props & { of: ValueType }): VNode {
  const [items, setItems] = useState(() => ((value ?? []) as unknown[]).map((item, key) => ({ item, key })));
  const take = (next: typeof items): void => {
    setItems(next);
    const filled = next.map(({ item }) => item).filter((item) => item !== undefined);
    onChange(filled.length > 0 ? filled : undefined);
  };
  return (
    <>
      {items.map(({ item, key }) => (
        <div key={key} class="item">
          <FieldInput
            name={name}
            field={{ long: field.long, type: of }}
            value={item}
            onChange={(changed) => take(items.map((each) => (each.key === key ? { item: changed, key } : each)))}
          />
          <button type="button" onClick={() => take(items.filter((each) => each.key !== key))}>
            Remove
          </button>
        </div>
      ))}
      <button
        type="button"
        class="add"
        onClick={() => take([...items, { item: undefined, key: (items.at(-1)?.key ?? 0) + 1 }])}
      >
        Add {field.long}
      </button>
    </>
  );
}

export function FieldInputs(props: {
  fields: Readonly<Record<string, Field>>;
  values: Readonly<Record<string, unknown>>;
  onChange: (values: Record<string, unknown>) => void;
}): VNode {
  const { fields, values, onChange } = props;
  return (
    <>
      {Object.entries(fields).map(([name, field]) => (
        <FieldInput
          key={name}
          name={name}
          field={field}
          value={values[name]}
          onChange={(value) => onChange({ ...values, [name]: value })}
        />
      ))}
    </>
  );
}

function FieldInput(props: Props): VNode {
  const { name, field, value, onChange } = props;
  const { type } = field;
  if (type.kind === 'repeated') return <Items {...props} of={type.of} />;
  const legend = (
    <legend>
      <Name name={name} field={field} />
    </legend>
  );
  if (type.kind === 'integer' && type.max === ALL_PERMISSIONS) {
    const bits = Number(value ?? 0);
    return (
      <fieldset class="bits">
        {legend}
        {permissionsIn(ALL_PERMISSIONS).map((label, bit) => (
          <Check
            label={label}
            checked={(bits & (1 << bit)) > 0}
            onChange={() => onChange(bits ^ (1 << bit) || undefined)}
          />
        ))}
      </fieldset>
    );
  }
  if (type.kind !== 'struct') return <Simple {...props} />;
  const take = (values: Record<string, unknown>): void =>
    onChange(field.required || Object.values(values).some((each) => each !== undefined) ? values : undefined);
  return (
    <fieldset>
      {legend}
      <FieldInputs fields={type.fields} values={(value ?? {}) as Record<string, unknown>} onChange={take} />
    </fieldset>
  );
}
