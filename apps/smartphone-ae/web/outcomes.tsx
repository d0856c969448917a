import type { VNode } from 'preact';
import type { Remote } from './remote.js';
import { Icon } from './ui/icon.js';
import { Notice } from './ui/notice.js';

/** How commands ended. What devices do by themselves is never announced. */
export function Outcomes({ remote }: { remote: Remote }): VNode {
  const { mishap, news } = remote;
  return (
    <div class="messages">
      <div role="status">
        {news && (
          <p class="news">
            <Icon name="check" />
            {news}
          </p>
        )}
      </div>
      {mishap && (
        <div class="toast">
          <Notice title={mishap.title}>
            {mishap.reasons.map((reason) => (
              <p key={reason} class="cause">
                {reason}
              </p>
            ))}
          </Notice>
          <button type="button" onClick={() => remote.dismiss()}>
            Dismiss
          </button>
        </div>
      )}
    </div>
  );
}
