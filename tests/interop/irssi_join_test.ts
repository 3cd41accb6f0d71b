import assert from "node:assert/strict";
import { startServer } from "../support/server.ts";
import { SteppedClock } from "../support/stepped_clock.ts";
import { until } from "../support/waiting.ts";
import { Peer, requirePeer } from "./support/peer.ts";

const CHANNELS = Array.from({ length: 30 }, (_, index) => `#c${index}`);

const irssiConfig = (port) => `
servers = ({ address = "127.0.0.1"; port = ${port}; chatnet = "test"; autoconnect = "yes"; });
chatnets = { test = { type = "IRC"; }; };
channels = (${CHANNELS.map((name) => `{ name = "${name}"; chatnet = "test"; autojoin = "yes"; }`)});
settings = {
  core = { nick = "irssi"; user_name = "irssi"; real_name = "irssi"; };
  "irc/core" = { cmd_queue_speed = "0"; };
};`;

Deno.test("irssi joins 30 channels and asks about each within 5 s of the throttle", async () => {
  const clock = new SteppedClock();
  await using server = await startServer("[Limits]\nMaxPenaltyTime = -1\nMaxJoins = 0", { clock });
  const [friend] = await server.joined(CHANNELS.join(), "friend");
  await Deno.writeTextFile(`${server.folder}/config`, irssiConfig(server.port));
  // `script` gives irssi the terminal that it insists on.
  const command = `exec ${requirePeer("irssi")} --home=${server.folder}`;
  await using _irssi = new Peer(requirePeer("script"), ["-qec", command, "/dev/null"], {
    env: { TERM: "xterm" },
    stdin: "piped",
  });

  const uses = (name) => server.daemon.usage.byCommand.get(name)?.local ?? 0;
  // irssi asks two questions a second, whatever its settings. The clock stands still meanwhile, so
  // the throttle sees them as if they had come at once.
  async function synced() {
    await until(() => uses("MODE") > CHANNELS.length);
    await until(() => uses("WHO") === CHANNELS.length);
    // Its own modes, then the modes and the bans of each channel.
    await until(() => uses("MODE") === 1 + 2 * CHANNELS.length);
  }
  const seconds = await clock.secondsFor(server, synced());
  assert(seconds < 5, `${seconds} s`);
  await friend.send("PRIVMSG irssi :\x01PING 1\x01");
  assert.equal(await clock.secondsFor(server, friend.until("NOTICE friend :\x01PING 1\x01")), 0);
});
