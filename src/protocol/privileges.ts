/** What an [Operator] block can allow, each with what it covers. */
export const PRIVILEGES = {
  kill: "KILL, and removing a user's profile keys",
  ban: "KLINE, GLINE, FILTER, LOCKDOWN, and the lists of bans with the addresses in them",
  addresses: "seeing users' real hosts and addresses, in WHOIS, WHO, STATS L and with user mode c",
  accounts: "the operator's commands of NickServ, and other accounts' uploads",
  channels: "passing a channel's bans, modes and ranks, seeing secret channels, user mode q, and " +
    "the operator's commands of ChanServ",
  announce: "WALLOPS, and messages to a mask of servers or hosts",
  links: "CONNECT, DISCONNECT and SQUIT",
  server: "REHASH, RESTART, DIE and user mode F",
} as const;

/** One of `PRIVILEGES`. */
export type Privilege = keyof typeof PRIVILEGES;

/** The names of all privileges. */
export const ALL_PRIVILEGES = Object.keys(PRIVILEGES) as readonly Privilege[];

/** The sentence by which HELP and the manual say who may use a command. */
export function describePrivilege(privilege: Privilege): string {
  return `For IRC operators with the privilege "${privilege}".`;
}
