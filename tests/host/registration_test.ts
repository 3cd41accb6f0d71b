import assert from "node:assert/strict";
import { readHosts } from "../../src/host/hosts_file.ts";
import { freePort } from "../support/config_text.ts";
import { startServer } from "../support/server.ts";
import { identifiesAs, mockIdentServer } from "./mock_ident_server.ts";
import { mockNameServer } from "./mock_name_server.ts";

const LOGIN = ["NICK amy", "USER claimed 0 * :Amy"];
const NOTICES = "[Options]\nNoticeBeforeRegistration = yes";

Deno.test("an IDENT answer replaces the user name and its ~, with notices on the way", async () => {
  await using identd = await mockIdentServer(identifiesAs("real"));
  await using dns = await mockNameServer({});
  const mocks = { identPort: identd.port, nameServer: dns.address };
  await using server = await startServer(`${NOTICES}\nDNS = yes\nIdent = yes`, mocks);
  const host = (await readHosts()).get("127.0.0.1") ?? "localhost";
  await (await server.connect()).does(...LOGIN).gets(
    "NOTICE * :*** Looking up your hostname and checking ident",
    `NOTICE * :*** Found your hostname: ${host}`,
    "NOTICE * :*** Got ident response: real",
    `001 amy :* amy!real@${host}`,
  );
  assert.match(identd.queries[0].text, new RegExp(`^\\d+ , ${server.port}\r\n$`));
});

Deno.test("an IDENT answer that is no user name leaves the ~", async () => {
  await using identd = await mockIdentServer(identifiesAs("%s%n"));
  await using server = await startServer(`${NOTICES}\nIdent = yes`, { identPort: identd.port });
  await (await server.connect()).does(...LOGIN).gets(
    "NOTICE * :*** Checking ident",
    "NOTICE * :*** No ident response",
    "001 amy :* amy!~claimed@127.0.0.1",
  );
});

Deno.test("Ident = no asks nobody, and notices are off by default", async () => {
  await using identd = await mockIdentServer(identifiesAs("real"));
  await using server = await startServer("", { identPort: identd.port });
  await (await server.connect()).does(...LOGIN).gets("001 amy :* amy!~claimed@127.0.0.1");
  assert.deepEqual(identd.queries, []);
});

Deno.test("a client that waits for IDENT, or hangs up meanwhile, holds up no other", async () => {
  const stalled = Promise.withResolvers();
  await using identd = await mockIdentServer((ports, socket) => {
    if (identd.queries.length === 1) stalled.resolve(() => identifiesAs("late")(ports, socket));
    else identifiesAs("quick")(ports, socket);
  });
  await using server = await startServer("[Options]\nIdent = yes", { identPort: identd.port });
  const amy = await server.connect();
  await amy.send(...LOGIN);
  const answer = await stalled.promise;
  const bob = await server.user("bob");
  await amy.close();
  answer();
  await bob.does("USERHOST bob").gets("302 bob :bob=+quick@127.0.0.1");
});

Deno.test("a client is shown by its name only where DNS confirms it", async () => {
  await using dns = await mockNameServer({
    "PTR 1.2.0.192.in-addr.arpa": ["home.test"],
    "PTR 2.2.0.192.in-addr.arpa": ["home.test"],
    "A home.test": ["192.0.2.1"],
  });
  // Loopback addresses never reach a name server, so a PROXY header supplies others.
  const port = freePort();
  await using server = await startServer(
    `${NOTICES}\nDNS = yes\n[Proxy]\nPorts = ${port}\nTrusted = 127.0.0.1`,
    { nameServer: dns.address },
  );
  const from = async (address, nick, ...replies) => {
    const header = `PROXY TCP4 ${address} 127.0.0.1 40000 ${port}`;
    await (await server.connect(port)).does(header, `NICK ${nick}`, "USER u 0 * :U")
      .gets("NOTICE * :*** Looking up your hostname", ...replies);
  };
  await from("192.0.2.1", "amy", "* Found your hostname: home.test", "001 * amy!~u@home.test");
  await from("192.0.2.2", "eve", "* Couldn't find your hostname", "001 * eve!~u@192.0.2.2");
});
