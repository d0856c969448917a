import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { About } from '../../src/api.js';
import { resourceLink } from '../route.js';
import { ResourceView } from './resource-view.js';
import { Node } from './tree.js';

export function ResourcesView({ about, address, tick }: { about: About; address: string; tick: number }): VNode {
  const [wanted, setWanted] = useState('');
  const [ownChanges, setOwnChanges] = useState(0);
  const base = { address: about.cseName, name: about.cseName, root: 'm2m:cb', owner: about.cseId };
  const open = (event: Event): void => {
    event.preventDefault();
    location.hash = resourceLink(wanted.trim());
  };
  return (
    <div class="resources">
      <nav class="card tree" aria-label="Resource tree">
        <form class="toolbar" onSubmit={open}>
          <input
            aria-label="Address or resource ID"
            placeholder="Address or resource ID"
            value={wanted}
            onInput={(event) => setWanted(event.currentTarget.value)}
          />
          <button>Open</button>
        </form>
        <ul>
          <Node entry={base} selected={address} tick={tick + ownChanges} />
        </ul>
      </nav>
      <ResourceView
        key={address}
        about={about}
        address={address}
        tick={tick + ownChanges}
        onChange={() => setOwnChanges(ownChanges + 1)}
      />
    </div>
  );
}
