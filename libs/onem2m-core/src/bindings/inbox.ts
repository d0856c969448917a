/** A page can set no header in a WebSocket handshake, so it offers these as subprotocols. Neither is in TS-0020. */

/** Asks for a URL of the connection's own to name in `nu`, in place of the originator's requests. */
export const INBOX_SUBPROTOCOL = 'onem2m.inbox';

/** Followed by a token in base64url, since a subprotocol cannot hold `/` or `=`. */
export const BEARER_SUBPROTOCOL = 'onem2m.bearer.';
