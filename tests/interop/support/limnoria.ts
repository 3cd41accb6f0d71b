import { Peer, requirePeer } from "./peer.ts";

/**
 * Debian's Limnoria on a plain port, without SASL, which gives NickServ a password for its nick.
 * `settings` are further lines of its configuration.
 */
export async function startLimnoria(folder, port, nick, password, settings = "") {
  await Deno.writeTextFile(
    `${folder}/bot.conf`,
    `supybot.nick: ${nick}
supybot.nick.alternates: %s_ %s__
supybot.networks: test
supybot.networks.test.servers: 127.0.0.1:${port}
supybot.networks.test.ssl: False
supybot.protocols.irc.throttleTime: 0.01
supybot.drivers.poll: 0.05
supybot.log.stdout.colorized: False
supybot.plugins: Services
supybot.plugins.Services: True
supybot.plugins.Services.NickServ: NickServ
supybot.plugins.Services.ChanServ: ChanServ
supybot.plugins.Services.nicks: ${nick}
supybot.plugins.Services.NickServ.password.${nick}: ${password}
${settings}
`,
  );
  const options = { cwd: folder, env: { PYTHONUNBUFFERED: "1" } };
  return new Peer(requirePeer("supybot"), ["--allow-root", "bot.conf"], options);
}
