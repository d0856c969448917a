import { type ComponentChildren, createContext, type VNode } from 'preact';
import { useContext, useId, useLayoutEffect, useRef } from 'preact/hooks';
import { Icon } from './icon.js';

/** The page's messages. A modal dialog makes the page inert, so it repeats them. */
export const Messages = createContext<ComponentChildren>(null);

interface SheetProps {
  readonly title: string;
  readonly subtitle?: string;
  /** Stands before the title. */
  readonly badge?: ComponentChildren;
  readonly onClose: () => void;
  readonly children: ComponentChildren;
}

/** What opened a sheet may have moved or gone by the time it closes. One that moves keeps its `id`. */
function restoreFocus(opener: Element | null): void {
  const heir = opener?.isConnected ? opener : opener?.id && document.getElementById(opener.id);
  (heir instanceof HTMLElement ? heir : document.querySelector('h1'))?.focus({ preventScroll: heir === opener });
}

/** A modal dialog, open for as long as it is rendered. The focus starts on its `autofocus` field, or else its title. */
export function Sheet({ title, subtitle, badge, onClose, children }: SheetProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useRef<HTMLHeadingElement>(null);
  const isBackdropPressed = useRef(false);
  const id = useId();
  useLayoutEffect(() => {
    const opener = document.activeElement;
    dialog.current?.showModal();
    if (!dialog.current?.querySelector('[autofocus]')) heading.current?.focus();
    return () => queueMicrotask(() => restoreFocus(opener));
  }, []);
  return (
    <dialog
      ref={dialog}
      class="sheet"
      aria-labelledby={id}
      onClose={onClose}
      // A drag that began on a slider and ended outside is no click on the backdrop.
      onPointerDown={({ target }) => (isBackdropPressed.current = target === dialog.current)}
      onClick={({ target }) => target === dialog.current && isBackdropPressed.current && onClose()}
    >
      <div class="sheet-head">
        {badge}
        <div class="words">
          <h2 id={id} ref={heading} tabIndex={-1}>
            {title}
          </h2>
          {subtitle && <p class="detail">{subtitle}</p>}
        </div>
        <button type="button" class="round" aria-label="Close" onClick={onClose}>
          <Icon name="close" />
        </button>
      </div>
      <div class="sheet-body">{children}</div>
      {useContext(Messages)}
    </dialog>
  );
}
