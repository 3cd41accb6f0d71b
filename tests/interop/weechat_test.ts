import assert from "node:assert/strict";
import { X509Certificate } from "node:crypto";
import { fromText } from "../../src/protocol/bytes.ts";
import { makeCertificate } from "../support/certificates.ts";
import { TestClient } from "../support/client.ts";
import { startDenircd } from "./support/daemons.ts";
import { tempFolder } from "./support/peer.ts";
import { shows, startWeechat } from "./support/weechat.ts";

for (const secure of [false, true]) {
  Deno.test(`WeeChat chats through the executable, ${secure ? "over TLS" : "in plain"}`, async () => {
    const { cert, key } = await makeCertificate();
    await using daemon = await startDenircd(
      ({ folder, tlsPort }) =>
        `[SSL]\nCertFile = ${folder}/cert.pem\nKeyFile = ${folder}/key.pem\nPorts = ${tlsPort}`,
      { "cert.pem": cert, "key.pem": key },
    );
    await using friend = new TestClient(
      await Deno.connect({ hostname: "127.0.0.1", port: daemon.port }),
    );
    await friend.register("friend");
    await friend.does("JOIN #c", "TOPIC #c :Today's topic");

    await using home = await tempFolder();
    const fingerprint = new X509Certificate(cert).fingerprint256.replaceAll(":", "");
    await using weechat = await (secure
      ? startWeechat(home.path, daemon.tlsPort, fingerprint)
      : startWeechat(home.path, daemon.port));
    await friend.gets(fromText(":wee!~wee@127.0.0.1 PRIVMSG friend :grüß dich"));
    await friend.gets(":wee!* JOIN :#c");
    const whois = (await friend.does("WHOIS wee")).join("\n");
    assert.equal(whois.includes(" 275 friend wee "), secure, whois);

    await friend.does("MODE #c +v wee", fromText("PRIVMSG #c :ça va? ✓"));
    await shows(home.path, /Today's topic[^]*\+v wee[^]*@friend\tça va\? ✓/);
    await friend.does("PRIVMSG wee :\x01PING 42\x01").until(
      ":wee!* NOTICE friend :\x01PING 42\x01",
    );

    weechat.signal("SIGTERM");
    await friend.gets(":wee!* QUIT :*");
  });
}
