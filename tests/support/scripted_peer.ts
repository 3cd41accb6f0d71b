import { TestClient } from "./client.ts";

export const PASSWORD = "link-secret";

/** A [Server] block that accepts `name`. `extra` holds more of its keys. */
export function serverBlock(name, extra = "") {
  return `[Server]\nName = ${name}\nMyPassword = ${PASSWORD}\nPeerPassword = ${PASSWORD}\n${extra}\n`;
}

/** The keys that make a block dial a loopback port. */
export const dialling = (port) => `Host = 127.0.0.1\nPort = ${port}`;

/** The far end of a link, played line by line. It has all the dialogue of a client. */
export class ScriptedPeer extends TestClient {
  /** What the daemon sent before its first PING: the handshake, then the burst. */
  burst = [];

  /** Sends PASS, CAPAB and SERVER. `pass` is what follows the password. */
  greet({ flags = "CHLMSX", pass = `0210-IRC+ scripted|1:${flags} P`, capab } = {}) {
    return this.send(
      `PASS ${PASSWORD} ${pass}`,
      ...capab === undefined ? [] : [`CAPAB :${capab}`],
      `SERVER ${this.nick} 1 :Scripted peer`,
      ...pass.includes("H") ? [`:${this.nick} 376 * :End of MOTD`] : [],
    );
  }

  /** Introduces a user, by default on the peer itself, and gives what came meanwhile. */
  introduce(nick, { modes = "+", token = 1 } = {}) {
    return this.does(`NICK ${nick} 1 ~${nick} ${nick}.example ${token} ${modes} :Real ${nick}`);
  }
}

/** A peer that has connected to a loopback port and said nothing yet. */
export async function connectPeer(port, name) {
  return new ScriptedPeer(await Deno.connect({ hostname: "127.0.0.1", port }), name);
}

/** A peer that has linked as `name` and read the burst. `options` are those of `greet`. */
export async function linkPeer(port, name, options) {
  const peer = await connectPeer(port, name);
  await peer.greet(options);
  peer.burst = (await peer.until("PING *")).slice(0, -1);
  return peer;
}

/** The lines of a large burst. Each user is in `joins` channels, and each channel has a topic. */
export function* largeBurst(users, channels, joins = 3) {
  const members = Array.from({ length: channels }, () => []);
  for (let user = 0; user < users; user++) {
    yield `NICK u${user} 1 ~u${user} host${user}.example 1 +i :User ${user}`;
    for (let join = 0; join < joins; join++) {
      members[(user + join * (1 + Math.floor(user / channels))) % channels].push(`u${user}`);
    }
  }
  for (const [channel, nicks] of members.entries()) {
    yield `CHANINFO #c${channel} +nt :Topic ${channel}`;
    for (let start = 0; start < nicks.length; start += 40) {
      yield `NJOIN #c${channel} :${start ? "" : "@"}${nicks.slice(start, start + 40).join(",")}`;
    }
  }
}
