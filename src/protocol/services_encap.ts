// What services tell denircd servers by ENCAP, apart from SASL. A server obeys these only from the
// services that its configuration names.

/**
 * `ENCAP * LOGIN <nick> <account>`: services confirm the account that a user already shows. Until
 * then the name may be only a claim of the user's own server, which gives access to nothing.
 */
export const VOUCHED_LOGIN = "LOGIN";

/** `ENCAP <nick> SVSJOIN <channel>` */
export const FORCED_JOIN = "SVSJOIN";

/** `ENCAP <nick> SVSPART <channel> [<reason>]` */
export const FORCED_PART = "SVSPART";
