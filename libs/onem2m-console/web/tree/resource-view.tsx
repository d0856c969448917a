import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ResourceDeclaration, ValueType } from '#core';
import type { About, Inspection } from '../../src/api.js';
import { localTime, permissionsIn } from '../format.js';
import { apiPath, useLoaded } from '../load.js';
import { Problem } from '../parts.js';
import { resourceLink } from '../route.js';
import { declarationOf } from '../vocabulary.js';
import { DiagnosisView } from '../why/diagnosis-view.js';
import { type Action, ChangeForm } from './change-form.js';
import { HistoryPlot } from './history-plot.js';

const FLEX_INSTANCE = 58;

function meaningOf(name: string, value: unknown, type?: ValueType): string | undefined {
  if (name === 'acop' && typeof value === 'number') return permissionsIn(value).join(', ');
  if (type?.kind === 'integer') return type.values?.[Number(value)];
  return type?.kind === 'string' ? localTime(String(value)) : undefined;
}

function Value({ name, value, type }: { name: string; value: unknown; type?: ValueType }): VNode {
  if (Array.isArray(value) && type && 'of' in type) {
    return (
      <ul class="items">
        {value.map((item: unknown) => (
          <li>
            <Value name={name} value={item} type={type.of} />
          </li>
        ))}
      </ul>
    );
  }
  if (type?.kind === 'struct') return <Attributes values={value as Record<string, unknown>} fields={type.fields} />;
  return (
    <>
      <span class="value">{typeof value === 'string' ? value : JSON.stringify(value)}</span>{' '}
      <span class="quiet">{meaningOf(name, value, type)}</span>
    </>
  );
}

type Fields = Extract<ValueType, { kind: 'struct' }>['fields'];

function Attributes({ values, fields = {} }: { values: Record<string, unknown>; fields?: Fields }): VNode {
  const names = new Set([...Object.keys(fields), ...Object.keys(values)].filter((name) => name in values));
  return (
    <dl class="attributes">
      {[...names].map((name) => (
        <div key={name}>
          <dt>
            {fields[name]?.long} <code>{name}</code>
          </dt>
          <dd>
            <Value name={name} value={values[name]} type={fields[name]?.type} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

function actionsFor(declaration?: ResourceDeclaration): [Action, string][] {
  const actions: [Action, string, unknown][] = [
    ['create', 'New child', declaration?.children.length],
    ['update', 'Edit', Object.values(declaration?.fields ?? {}).some(({ update }) => update !== 'NP')],
    ['delete', 'Delete', declaration?.root !== 'm2m:cb'],
  ];
  return actions.flatMap(([action, label, isOffered]) => (isOffered ? [[action, label]] : []));
}

interface Props {
  readonly about: About;
  readonly address: string;
  readonly tick: number;
  readonly onChange: () => void;
}

export function ResourceView({ about, address, tick, onChange }: Props): VNode {
  const { value, problem } = useLoaded<Inspection>(apiPath('resource', { address }), tick);
  // A form keeps the resource as it was when it opened, so that a refresh loses nothing that was typed.
  const [form, setForm] = useState<{ action: Action; target: Inspection }>();
  // An instance goes by the root of its flexContainer, but is of another type.
  const declaration =
    value && declarationOf(about.vocabulary, value.attributes.ty === FLEX_INSTANCE ? 'm2m:fci' : value.entry.root);
  const onDone = (next?: string): void => {
    setForm(undefined);
    if (next) location.hash = resourceLink(next);
    onChange();
  };
  return (
    <section class="card resource" aria-label="Resource" tabIndex={0}>
      <Problem text={problem} />
      {value && (
        <>
          <div class="title">
            <div>
              <h2>
                {value.entry.name} <span class="chip">{declaration?.long}</span>
              </h2>
              <p class="quiet">
                {value.entry.address} · created by {value.entry.owner}
              </p>
            </div>
            {actionsFor(declaration).map(([action, label]) => (
              <button key={action} type="button" onClick={() => setForm({ action, target: value })}>
                {label}
              </button>
            ))}
          </div>
          {value.diagnoses.map((diagnosis) => (
            <DiagnosisView key={diagnosis.subject} diagnosis={diagnosis} open />
          ))}
          {Number(value.attributes.cni) > 0 && <HistoryPlot address={address} revision={value.attributes} />}
          <Attributes values={value.attributes} fields={declaration?.fields} />
        </>
      )}
      {form && <ChangeForm about={about} {...form} onDone={onDone} />}
    </section>
  );
}
