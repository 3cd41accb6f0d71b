import * as fc from "fast-check";

// Few names and ids, so that events often meet, collide and name what is gone.
const user = fc.integer({ min: 10, max: 15 });
const server = fc.constantFrom(1, 1, 2, 3);
const by = fc.oneof(user, server);
const nick = fc.constantFrom("al", "AL", "bo", "cy", "di", "ed", "__proto__");
const name = fc.constantFrom("#a", "#A", "#b", "&c");
const channel = name.map((it) => it.toLowerCase());
const text = fc.constantFrom("", "x", "y");
const mask = fc.constantFrom("a!*@*", "A!*@*", "b!*@*");
const scope = fc.constantFrom("K", "G");
const change = (mode, param = fc.constant(undefined)) =>
  fc.record({ add: fc.boolean(), mode: fc.constantFrom(...mode), param });
const event = (kind, fields, weight = 1) => ({
  weight,
  arbitrary: fc.record({ kind: fc.constant(kind), ...fields }),
});

const newUser = fc.record({
  id: user,
  server,
  nick,
  username: text,
  host: text,
  realname: text,
  modes: fc.constantFrom("", "o", "ai"),
  service: fc.constantFrom(false, false, true),
});
const channelChange = fc.oneof(
  change("mPs"),
  change("qaohv", nick),
  change("beI", mask),
  change("kl", fc.constantFrom(undefined, "", "0", "5", "key")),
);
const speech = fc.record({ command: fc.constant("PRIVMSG"), text });

export const anyEvent = fc.oneof(
  event("introduce", { user: newUser }, 6),
  event("nick", { user, nick }, 2),
  event("userModes", { by, user, changes: fc.array(change("aoix"), { maxLength: 4 }) }),
  event("away", { user, text: fc.constantFrom(undefined, "gone") }),
  event("profile", { by, user, fields: fc.record({ host: text, account: text }) }),
  event("quit", { user, reason: text }),
  event("openChannel", { name }),
  event("join", { user, name, ranks: fc.constantFrom("", "o", "vq") }, 8),
  event("part", { user, channel, reason: text }, 2),
  event("kick", { by, user, channel, reason: text }),
  event("topic", { by, channel, text }),
  event("channelModes", { by, channel, changes: fc.array(channelChange, { maxLength: 4 }) }, 4),
  event("invite", { by: user, user, name, admits: fc.boolean() }),
  event("sayToChannel", { by, channel, speech }),
  event("sayToUser", { by, user, speech }),
  event("ban", { by, ban: fc.record({ scope, mask, reason: text }) }),
  event("unban", { by, scope, mask }),
  event("addServer", { id: server, uplink: server, name: text, info: text }, 3),
  event("split", { server, reason: text }),
);
