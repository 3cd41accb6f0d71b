/** Ends a link or a handshake. The peer and the log get the message, which is a byte string. */
export class LinkError extends Error {}
