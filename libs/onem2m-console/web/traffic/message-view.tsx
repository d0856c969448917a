import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Message } from '../../src/message.js';
import { clockTime, duration, isFailure } from '../format.js';
import { Check, CopyButton, StatusChip } from '../parts.js';
import { RefusalView } from '../why/refusal-view.js';
import { toCurl, whyNoCurl } from './curl.js';
import { HttpView } from './http-view.js';

interface Props {
  readonly message: Message;
  readonly nameOf: (id: string) => string;
  readonly onClose: () => void;
}

function howItTravelled({ kind, binding }: Message): string {
  if (kind === 'member')
    return "The CSE made this request on another's behalf: for a group's member, or after a non-blocking request.";
  if (binding === 'internal') return 'This request stayed inside the CSE.';
  return binding === 'console' ? 'The console made this request.' : `This travelled over ${binding}.`;
}

export function MessageView({ message, nameOf, onClose }: Props): VNode {
  const { verb, summary, from, to, rsc, started, durationMs, outcome, refusal, request, response, verbatim } = message;
  const [indent, setIndent] = useState(true);
  const panel = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    panel.current?.focus({ preventScroll: true });
    return () => opener?.focus({ preventScroll: true });
  }, []);
  const noCurl = whyNoCurl(request);
  const path = request.url.replace(/^\w+:\/\/[^/]*/, '') || '/';

  return (
    <section
      class="message"
      aria-label="Message"
      tabIndex={0}
      ref={panel}
      onKeyDown={({ key }) => key === 'Escape' && onClose()}
    >
      <div class="title">
        <h2>
          {verb.toUpperCase()} {summary}
        </h2>
        <button type="button" onClick={onClose}>
          Close
        </button>
      </div>
      <p class="quiet">
        {nameOf(from)} → {nameOf(to)} · {clockTime(started)} · {duration(durationMs)}
      </p>
      {isFailure(rsc) && outcome && <p class="problem">{outcome}</p>}
      {refusal && <RefusalView refusal={refusal} />}
      {!verbatim && <p class="quiet">{howItTravelled(message)} It is shown as HTTP would carry it.</p>}
      <div class="title">
        <h3>Request</h3>
        <Check label="Indent" checked={indent} onChange={setIndent} />
        {!noCurl && <CopyButton label="Copy as curl" text={() => toCurl(request)} />}
      </div>
      <HttpView startLine={`${request.method} ${path} HTTP/1.1`} http={request} indent={indent} />
      {noCurl && <p class="quiet">{noCurl}</p>}
      <div class="title">
        <h3>Response</h3>
        <StatusChip rsc={rsc} />
      </div>
      {response ? (
        <HttpView startLine={`HTTP/1.1 ${response.status}`} http={response} indent={indent} />
      ) : (
        <p class="quiet">Nothing came back from {request.url}.</p>
      )}
    </section>
  );
}
