import { integer } from "../option.ts";
import { rate } from "../rate_option.ts";
import { section } from "../section.ts";

export const limits = section({
  name: "Limits",
  doc: "Limits and timeouts. Times are in seconds.",
  options: {
    connectRetry: integer("ConnectRetry", "Time between attempts to link; at least 5.", {
      default: 60,
      min: 5,
    }),
    idleTimeout: integer(
      "IdleTimeout",
      "The daemon exits this long after its last connection closed; 0 for never. " +
        "Meant for socket activation.",
    ),
    maxConnections: integer("MaxConnections", "Connections in all; 0 for no limit."),
    maxConnectionsIP: integer("MaxConnectionsIP", "Connections from one address; 0 for no limit.", {
      default: 5,
    }),
    maxConnectRate: rate(
      "MaxConnectRate",
      "New connections from one address in a time, such as `10:60` for 10 in 60 seconds.",
      "no limit",
    ),
    maxJoins: integer("MaxJoins", "Channels that one user may be in; 0 for no limit.", {
      default: 10,
    }),
    maxNickLength: integer(
      "MaxNickLength",
      "Longest nick, up to 31. All servers of a network must agree on it.",
      { default: 9, min: 1, max: 31 },
    ),
    maxPenaltyTime: integer(
      "MaxPenaltyTime",
      "The longest that one command can delay a client's next one. -1 means the [built-in " +
        "maximum](limits.md#pace), and so does any value above it. 0 turns all throttling off.",
      { default: -1, min: -1 },
    ),
    maxListSize: integer("MaxListSize", "Channels in one LIST reply; 0 for no limit.", {
      default: 100,
    }),
    pingTimeout: integer(
      "PingTimeout",
      "How long a client or server may be silent before it gets a PING; at least 5.",
      {
        default: 120,
        min: 5,
      },
    ),
    pongTimeout: integer(
      "PongTimeout",
      "Time to answer a PING, and to finish connecting; at least 5.",
      {
        default: 20,
        min: 5,
      },
    ),
  },
});
