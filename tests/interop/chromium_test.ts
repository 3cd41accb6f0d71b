import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { makeCertificate } from "../support/certificates.ts";
import { TestClient } from "../support/client.ts";
import { LOOPBACK_ONLY } from "./support/browser.ts";
import { startDenircd } from "./support/daemons.ts";
import { freePort, Peer, requirePeer, tempFolder } from "./support/peer.ts";

const { cert, key, certificate } = await makeCertificate();

/** Runs in the page: joins #web, and repeats there what it is told. */
function chat(nick, url, protocol) {
  const socket = new WebSocket(url, protocol);
  socket.binaryType = "arraybuffer";
  const binary = protocol.startsWith("binary");
  const send = (line) => socket.send(binary ? new TextEncoder().encode(line) : line);
  socket.onopen = () => [`NICK ${nick}`, "USER web 0 * :Web"].forEach(send);
  socket.onmessage = ({ data }) => {
    const line = binary ? new TextDecoder("latin1").decode(data) : data;
    if (line.includes(" 001 ")) send("JOIN #web");
    const [, said] = line.split(` PRIVMSG ${nick} :`);
    if (said) send(`PRIVMSG #web :${socket.protocol} heard ${said}`);
  };
}

function servePage(...calls) {
  const script = calls.map((args) => `(${chat})(...${JSON.stringify(args)});`).join("\n");
  const headers = { "Content-Type": "text/html; charset=utf-8" };
  const page = () => new Response(`<!doctype html><script>${script}</script>`, { headers });
  return Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, page);
}

async function openInChromium({ addr }) {
  await using stack = new AsyncDisposableStack();
  const profile = stack.use(await tempFolder());
  const publicKey = Buffer.from(certificate.publicKey.rawData);
  const browser = new Peer(requirePeer("chromium"), [
    "--headless",
    ...LOOPBACK_ONLY,
    `--ignore-certificate-errors-spki-list=${
      createHash("sha256").update(publicKey).digest("base64")
    }`,
    `--user-data-dir=${profile.path}`,
    ...Deno.uid() === 0 ? ["--no-sandbox"] : [],
    `http://127.0.0.1:${addr.port}/`,
  ]);
  stack.use(browser);
  return stack.move();
}

Deno.test("a page in Chromium chats with a TCP client, if its origin is allowed", async () => {
  const [ws, wss] = [freePort(), freePort()];
  await using page = servePage(
    ["text", `ws://127.0.0.1:${ws}`, "text.ircv3.net"],
    ["binary", `wss://127.0.0.1:${wss}`, "binary.ircv3.net"],
  );
  await using daemon = await startDenircd(({ folder }) =>
    `[SSL]
CertFile = ${folder}/both.pem
KeyFile = ${folder}/both.pem
ClientCertificates = yes
[WebSocket]
Ports = ${ws}
SSLPorts = ${wss}
Origins = http://127.0.0.1:${page.addr.port}`, { "both.pem": cert + key });
  await using tcp = new TestClient(
    await Deno.connect({ hostname: "127.0.0.1", port: daemon.port }),
  );
  await tcp.register("tcp");
  await tcp.does("JOIN #web");

  await using _browser = await openInChromium(page);
  await tcp.gets("JOIN :#web", "JOIN :#web");
  await tcp.does("PRIVMSG text :caf\xe9")
    .gets(":text!~web@127.0.0.1 PRIVMSG #web :text.ircv3.net heard caf\xef\xbf\xbd");
  await tcp.does("PRIVMSG binary :caf\xe9")
    .gets(":binary!~web@127.0.0.1 PRIVMSG #web :binary.ircv3.net heard caf\xc3\xa9");

  await using foreign = servePage(["foreign", `ws://127.0.0.1:${ws}`, "text.ircv3.net"]);
  await using _other = await openInChromium(foreign);
  await daemon.process.logged(
    new RegExp(`origin "http://127.0.0.1:${foreign.addr.port}" is not allowed`),
  );
  await tcp.does("ISON foreign").gets("303 tcp :");
});
