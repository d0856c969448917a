import type { ComponentChildren, VNode } from 'preact';
import { Icon, type IconName } from './icon.js';

interface NoticeProps {
  readonly title: string;
  readonly children?: ComponentChildren;
}

/** Something is wrong. A screen reader says it at once. */
export function Notice({ title, children }: NoticeProps): VNode {
  return (
    <div class="notice" role="alert">
      <Icon name="warning" />
      <div>
        <strong>{title}</strong>
        {children}
      </div>
    </div>
  );
}

/** Stands where a list would be, and says how to fill it. */
export function Empty({ icon, title, children }: NoticeProps & { icon: IconName }): VNode {
  return (
    <div class="empty">
      <span class="badge">
        <Icon name={icon} />
      </span>
      <strong>{title}</strong>
      <p>{children}</p>
    </div>
  );
}
