import { foldCase } from "../../src/protocol/fold_case.ts";
import { loggedIn, startWithAccounts } from "../accounts/support.ts";
import { READER } from "../history/support.ts";

export const HISTORY = "[History]\nEnabled = yes\n";

/** Makes accounts with the password "sesame". */
export async function addAccounts(server, ...names) {
  for (const name of names) await server.daemon.accounts.create(foldCase(name), name, "sesame");
}

/** A client that has logged in and can read history. */
export function member(server, nick, account = nick) {
  return server.user(nick, { password: `${account}:sesame`, capabilities: READER });
}

/** All that a command to ChanServ is answered with. */
export async function ask(client, command) {
  await client.drain();
  return (await client.does(`CS ${command}`)).join("\n");
}

/** A server on which ann has registered #c and is in it. bob and cat have accounts too. */
export async function startRegistered(extra = "", options = {}) {
  const server = await startWithAccounts(extra, options);
  await addAccounts(server, "ann", "bob", "cat");
  const ann = await loggedIn(server, "ann");
  await ann.does("JOIN #c", "CS REGISTER #c").until("NOTICE ann :Registered #c*");
  return [server, ann];
}

/** The members of a channel with their ranks, such as "ann:qo bob:". Undefined if it has ended. */
export function ranksIn(server, key = "#c") {
  const { channels, users } = server.daemon.live.network();
  return channels.get(key)?.members.entrySeq()
    .map(([id, ranks]) => `${users.get(id).nick}:${ranks}`).sort().join(" ");
}
