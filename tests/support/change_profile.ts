import { findUser } from "../../src/state/network.ts";

/** Alters a user as a login, a link or services would. */
export function changeProfile({ daemon: { live } }, nick, fields) {
  const { id } = findUser(live.network(), nick);
  live.commit({ kind: "profile", by: id, user: id, fields });
}
