import type { VNode } from 'preact';
import { Overview } from './home/overview.js';
import type { HomeProps } from './remote.js';
import { Rules } from './rules/rules.js';
import { Scenes } from './scenes/scenes.js';
import { Icon, type IconName } from './ui/icon.js';

interface Tab {
  readonly hash: string;
  readonly title: string;
  readonly icon: IconName;
  /** Drawn once for each home. */
  readonly Screen: (props: HomeProps) => VNode;
}

const TABS: readonly [Tab, ...Tab[]] = [
  { hash: '#home', title: 'Home', icon: 'house', Screen: Overview },
  { hash: '#scenes', title: 'Scenes', icon: 'scene', Screen: Scenes },
  { hash: '#rules', title: 'Rules', icon: 'clock', Screen: Rules },
];

export function currentTab(): Tab {
  return TABS.find(({ hash }) => hash === location.hash) ?? TABS[0];
}

export function Tabs({ current }: { current: Tab }): VNode {
  return (
    <nav class="tabs" aria-label="Screens">
      {TABS.map(({ hash, title, icon }) => (
        <a key={hash} href={hash} aria-current={hash === current.hash ? 'page' : undefined}>
          <Icon name={icon} />
          {title}
        </a>
      ))}
    </nav>
  );
}
