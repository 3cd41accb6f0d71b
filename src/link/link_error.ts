/** Ends a link or a handshake. The peer and the log get the message, which is a byte string. */
export class LinkError extends Error {}

/** The peer has come at a bad moment, through no fault of its own. */
export class BusyError extends LinkError {
  constructor() {
    super("Server busy");
  }
}
