/** What the front page and its server say to each other. */

export interface Entity {
  /** The ID under which it appears in messages. */
  readonly id: string;
  readonly name: string;
  readonly role: 'in-cse' | 'mn-cse' | 'gateway' | 'light' | 'simulator' | 'phone';
  readonly url?: string;
}

export interface LampView {
  readonly name: string;
  /** Absent while the light does not answer. */
  readonly state?: 'ON' | 'OFF';
  readonly format?: string;
}
