import { saslClient, tryPlain, withAccounts } from "../accounts/support.ts";
import { freePort } from "../support/config_text.ts";
import { from, GATEWAY, isTurnedAway } from "./support.ts";

/** Users' text that would get 192.0.2.66 banned if it could start a line. */
const FORGERY = "\x1b[2J\xe2\x80\xa8Refused 192.0.2.66: x";

export function guardedServer() {
  const [proxy, web] = [freePort(), freePort()];
  const config = withAccounts(`${GATEWAY}
    [Global]\nPassword = hush-door
    [Ban]\nMask = 192.0.2.4
    [Class]\nName = one\nAddresses = 192.0.2.5\nMaxConnectionsIP = 1
    [Proxy]\nPorts = ${proxy}\nTrusted = 192.0.2.99
    [WebSocket]\nPorts = ${web}\nOrigins = https://a.example
    [Server]\nName = peer.test\nMyPassword = hush-link`);
  return { config, proxy, web };
}

/** Is refused in every way, and gives each address with the reason that the log should have. */
export async function provokeRefusals(server, { proxy, web }) {
  const knowing = async (address) => {
    const client = await from(server, address);
    await client.send("PASS hush-door");
    return client;
  };
  await isTurnedAway(await from(server, "192.0.2.1"), /Bad password/);
  const guesser = await knowing("2001:db8::2");
  await guesser.register("guesser");
  await guesser.does("OPER root hush-guess", `OPER hush-name :${FORGERY}`, `QUIT :${FORGERY}`)
    .until("ERROR *");
  await tryPlain(await saslClient(server, from(server, "192.0.2.3")), "hush-name", "hush-guess");
  await isTurnedAway(await knowing("192.0.2.4"), /K-Line/);
  await (await knowing("192.0.2.5")).register("first");
  await (await from(server, "192.0.2.5")).isClosed();
  await (await from(server, "192.0.2.6")).does("PASS hush-guess 0210 x|1", "SERVER peer.test 1 :x")
    .until("ERROR *");
  await (await server.connect()).does("WEBIRC hush-guess w h 192.0.2.66").gets("464 *");
  await (await server.connect(proxy)).isClosed();
  const browser = await server.connect(web);
  await browser.write("GET / HTTP/1.1\r\n\r\n");
  await browser.isClosed();
  return [
    "192.0.2.1: bad password",
    '2001:db8::2: bad operator password for "root"',
    "2001:db8::2: bad operator password for an unknown name",
    "192.0.2.3: failed login",
    "192.0.2.4: K-line *!*@192.0.2.4",
    "192.0.2.5: too many connections from this address in class one",
    '192.0.2.6: server "peer.test": Bad password',
    "127.0.0.1: bad WEBIRC password",
    `127.0.0.1: Not a trusted proxy (port ${proxy})`,
    `127.0.0.1: This port serves IRC over WebSocket (port ${web})`,
  ];
}
