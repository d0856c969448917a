/** The resource tree. A branch is loaded when it opens, and a page at a time. */
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Entry, Listing } from '../../src/api.js';
import { count } from '../format.js';
import { apiPath, useLoaded } from '../load.js';
import { resourceLink } from '../route.js';
import { declarationOf, useVocabulary } from '../vocabulary.js';

const FIRST = { children: 100, instances: 5 };
const MOST = 2000;

interface Shared {
  readonly selected: string;
  readonly tick: number;
}

function More({ left, shown, onClick }: { left: string; shown: number; onClick: () => void }): VNode {
  return (
    <li class="more">
      {shown < MOST ? (
        <button type="button" onClick={onClick}>
          {left}…
        </button>
      ) : (
        <span class="quiet">{left}; open one by its address</span>
      )}
    </li>
  );
}

function Branch({ address, ...shared }: Shared & { address: string }): VNode {
  const [limits, setLimits] = useState(FIRST);
  const { value, problem } = useLoaded<Listing>(apiPath('children', { address, ...limits }), shared.tick);
  const extend = (list: keyof typeof FIRST): void =>
    setLimits({ ...limits, [list]: Math.min(MOST, Math.max(50, 2 * limits[list])) });
  if (!value) return <p class="quiet more">{problem ?? 'Loading…'}</p>;
  const { children, moreChildren, instances, instanceCount } = value;
  const nodes = (entries: readonly Entry[]): VNode[] =>
    entries.map((entry) => <Node key={entry.address} entry={entry} {...shared} />);
  const older = instanceCount - instances.length;
  return (
    <ul>
      {nodes(children)}
      {moreChildren && <More left="More" shown={children.length} onClick={() => extend('children')} />}
      {nodes(instances)}
      {older > 0 && (
        <More left={`${count(older)} older`} shown={instances.length} onClick={() => extend('instances')} />
      )}
      {children.length + instances.length === 0 && <li class="quiet more">No children</li>}
    </ul>
  );
}

export function Node({ entry, ...shared }: Shared & { entry: Entry }): VNode {
  const { address, name, root, note } = entry;
  const declaration = declarationOf(useVocabulary(), root);
  const leadsToSelected = `${shared.selected}/`.startsWith(`${address}/`);
  const [isOpen, setOpen] = useState(leadsToSelected);
  useEffect(() => {
    if (leadsToSelected) setOpen(true);
  }, [shared.selected]);
  const isParent = declaration?.children.length !== 0;
  const short = root.slice(root.indexOf(':') + 1);
  return (
    <li>
      <div class="node">
        {isParent && (
          <button
            type="button"
            aria-expanded={isOpen}
            aria-label={`Children of ${name}`}
            onClick={() => setOpen(!isOpen)}
          />
        )}
        <a href={resourceLink(address)} aria-current={address === shared.selected ? 'true' : undefined}>
          <abbr class={`type type-${short}`} title={declaration?.long}>
            {short}
          </abbr>{' '}
          <span class="name">{name}</span> <span class="note">{note}</span>
        </a>
      </div>
      {isParent && isOpen && <Branch address={address} {...shared} />}
    </li>
  );
}
