// What services tell denircd servers by ENCAP, apart from SASL. A server obeys these only from the
// services that its configuration names.

/**
 * `ENCAP * LOGIN <nick> <account>`: services vouch for the account that a user already shows. Its
 * name alone may have come from the user's own server, whose word unlocks nothing.
 */
export const VOUCHED_LOGIN = "LOGIN";

/** `ENCAP <nick> SVSJOIN <channel>` */
export const FORCED_JOIN = "SVSJOIN";

/** `ENCAP <nick> SVSPART <channel> [<reason>]` */
export const FORCED_PART = "SVSPART";
