import type { VNode } from 'preact';

export function Bulb(): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path
        class="glass"
        d="M12 2.8a6.2 6.2 0 0 0-3.9 11c.8.7 1.2 1.5 1.2 2.4v.6h5.4v-.6c0-.9.4-1.7 1.2-2.4a6.2 6.2 0 0 0-3.9-11Z"
      />
      <path d="M9.8 19.3h4.4M11 21.6h2" />
    </svg>
  );
}

export function House(): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path
        class="glass"
        d="M4 10.5 12 3.8l8 6.7v8.2a1.5 1.5 0 0 1-1.5 1.5h-3.8v-5.7H9.3v5.7H5.5A1.5 1.5 0 0 1 4 18.7Z"
      />
    </svg>
  );
}

export function Warning(): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <circle cx="12" cy="12" r="9" />
      <path d="M12 7.5v5.5M12 16.4v.1" />
    </svg>
  );
}
