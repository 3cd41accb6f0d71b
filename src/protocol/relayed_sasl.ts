// SASL between a client's server and a services package, as ENCAP lines. These are the same whatever
// protocol the services link with: the codec of their link translates them.

/** `ENCAP <servers> SASLMECHS <mechanism>,...`, from services. `*` withdraws them all. */
export const MECHANISMS = "SASLMECHS";

/** `ENCAP <server> SASL <id of the exchange> <step> [<parameter>...]` */
export const SASL = "SASL";

/** The steps of an exchange. Its source is the client's user, or their server while they connect. */
export const STEP = {
  /** To services: `<mechanism> <host> <address> tls|plain [<fingerprint>]`. */
  start: "START",
  /** Either way: a chunk of Base64, as in AUTHENTICATE. */
  data: "DATA",
  /** To services. */
  abort: "ABORT",
  /** From services: `<account> [<vhost>]`. */
  success: "SUCCESS",
  /** From services. */
  failure: "FAILURE",
} as const;
