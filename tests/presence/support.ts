import { parseMessage } from "../../src/protocol/parse_message.ts";
import { findUser } from "../../src/state/network.ts";
import { QUICK_HASH, withAccounts } from "../accounts/support.ts";
import { startServer } from "../support/server.ts";

export const ALL_ON = "MultiClient = yes\nAlwaysOn = opt-out\nOfflineMessages = yes";

/** `keys` go into [Accounts], and may open further sections. History is on. */
export const withPresence = (keys) =>
  withAccounts(`${keys}\n[History]\nEnabled = yes\n[Limits]\nPingTimeout = 999999999`);

/** A server with the accounts `ann` and `bob`. `restart` takes other keys, or keeps them. */
export async function startWithPresence(keys = ALL_ON, options = {}) {
  const all = { ...QUICK_HASH, ...options };
  const server = await startServer(withPresence(keys), all);
  for (const name of ["ann", "bob"]) await server.daemon.accounts.create(name, name, "sesame");
  return Object.assign(server, {
    async restart(next = keys, meanwhile = () => {}) {
      await server.stop();
      await meanwhile();
      await server.start(withPresence(next), all);
    },
  });
}

/**
 * A client that logs in by PASS as `name` or `name@device`. `burst` has all that followed the MOTD.
 * `first` are lines to send ahead, such as WEBIRC.
 */
export async function device(server, login, { capabilities = [], first = [], nick } = {}) {
  const client = await server.connect();
  await client.send(...first);
  const options = { capabilities: ["server-time", ...capabilities], password: `${login}:sesame` };
  const welcome = await client.register(nick ?? login.split("@")[0], options);
  return Object.assign(client, { welcome, burst: await client.drain() });
}

export const leave = (client) => client.does("QUIT").until("ERROR *");

/** The texts of the PRIVMSGs among some lines. */
export function textsIn(lines) {
  return lines.map((line) => parseMessage(line))
    .filter(({ command }) => command === "PRIVMSG").map(({ params }) => params[1]);
}

export const userOf = (server, nick) => findUser(server.daemon.live.network(), nick);

/** The names of a channel with their ranks, sorted. */
export function membersOf(server, key) {
  const { channels, users } = server.daemon.live.network();
  const members = [...channels.get(key)?.members ?? []];
  return members.map(([id, ranks]) => `${users.get(id).nick}${ranks && `+${ranks}`}`).sort();
}
