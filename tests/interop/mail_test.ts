import assert from "node:assert/strict";
import { startWithAccounts } from "../accounts/support.ts";
import { makeAuthority, makeCertificate } from "../support/certificates.ts";
import { freePort, Peer, requirePeer, tempFolder } from "./support/peer.ts";

const [authority, stranger] = [await makeAuthority(), await makeAuthority()];
const { cert, key } = await makeCertificate({ issuer: authority });

const WAYS = {
  "in plain text": ["smtp", [], ""],
  "after STARTTLS": ["smtp", ["--tlscert", "cert", "--tlskey", "key"], "StartTLS = yes"],
  "over TLS": ["smtps", ["--smtpscert", "cert", "--smtpskey", "key"], ""],
};

for (const [way, [scheme, args, extra]] of Object.entries(WAYS)) {
  Deno.test(`mail reaches aiosmtpd ${way}`, async () => {
    await using folder = await tempFolder({
      cert,
      key,
      right: authority.cert,
      wrong: stranger.cert,
    });
    const port = freePort();
    // aiosmtpd would look its own name up, so it is told one.
    const run = "import socket; socket.getfqdn = lambda *_: 'mail.test'; " +
      "from aiosmtpd.main import main; main()";
    requirePeer("aiosmtpd");
    await using smtpd = new Peer(
      "/usr/bin/python3",
      ["-uc", run, "-n", "-l", `127.0.0.1:${port}`, ...args],
      { cwd: folder.path },
    );
    await smtpd.listening(port);
    const start = (trusted) =>
      startWithAccounts(
        `RequireEmail = yes\n[Mail]\nServer = ${scheme}://127.0.0.1:${port}\n` +
          `From = IRC <irc@irc.test>\nCAFile = ${folder.path}/${trusted}\n${extra}`,
      );

    if (args.length > 0) {
      await using wary = await start("wrong");
      await (await wary.user("bob")).does("REGISTER * bob@mail.example sesame")
        .gets("FAIL REGISTER TEMPORARILY_UNAVAILABLE *");
    }
    await using server = await start("right");
    const ann = await server.user("ann");
    await ann.does("NS REGISTER sesame ann@mail.example").gets(
      "NOTICE ann :A code is on its way *",
    );
    const [, command] = await smtpd.logged(/To: ann@mail.example.*NickServ (VERIFY ann \S{16})/s);
    await ann.does(`NS ${command}`).gets("NOTICE ann :E-mail address verified", "900 *");
    assert.doesNotMatch(smtpd.output, /bob@/);
  });
}
