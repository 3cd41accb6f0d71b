import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:tls";
import { socketTransport } from "../../src/net/streams/socket_transport.ts";
import { makeCertificate } from "../support/certificates.ts";
import { freePort } from "../support/config_text.ts";
import { serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { eventually } from "../support/waiting.ts";
import { tempFolder } from "./support/peer.ts";
import {
  PROTOCOLS,
  SERVICES_NAME,
  SERVICES_OPERATOR,
  startAnope,
  startAtheme,
} from "./support/services.ts";

const PACKAGES = {
  Anope: {
    start: startAnope,
    setVhost: "SET alice fine.example",
    withoutVhost: "irc.test",
    release: "RECOVER alice alice-secret",
    forced: { ngircd: ":alice!* NICK :G*", inspircd: ":alice!* NICK :G*" },
    lockMode: "MODE #c LOCK ADD +m",
    akill: "AKILL ADD +1d *evil@127.0.0.1 Go away",
  },
  Atheme: {
    start: startAtheme,
    setVhost: "VHOST alice fine.example",
    withoutVhost: "127.0.0.1",
    release: "RELEASE alice alice-secret",
    // Its ngircd module never sends SVSNICK.
    forced: { ngircd: "ERROR :*Nickname enforcement*", inspircd: ":alice!* NICK :G*" },
    lockMode: "SET #c MLOCK +m",
    akill: "AKILL ADD *evil@127.0.0.1 !T 1d Go away",
  },
};

const identity = await makeCertificate();
const clientIdentity = await makeCertificate({ names: [], commonName: "alice" });

function startDaemon(tlsPort) {
  return startServer((folder) => {
    Deno.writeTextFileSync(`${folder}/cert.pem`, identity.cert);
    Deno.writeTextFileSync(`${folder}/key.pem`, identity.key);
    return `${serverBlock(SERVICES_NAME, "ServiceMask = *Serv")}
      [Options]\nAllowRemoteOper = yes\n[SSL]
      CertFile = ${folder}/cert.pem\nKeyFile = ${folder}/key.pem\nPorts = ${tlsPort}`;
  });
}

async function withCertificate(server, port, nick) {
  const { cert, key } = clientIdentity;
  const socket = connect({ host: "127.0.0.1", port, cert, key, ca: identity.cert });
  await once(socket, "secureConnect");
  const client = server.adopt(socketTransport(socket).stream);
  await client.register(nick);
  return client;
}

const whoisShows = (client, nick, pattern) =>
  eventually(async () => assert.match((await client.does(`WHOIS ${nick}`)).join("\n"), pattern));

/** They take commands only after the burst, whose end no client is told of. */
const servicesAnswer = (client) =>
  eventually(async () =>
    assert.match((await client.does("MS LIST")).join(), /:MemoServ!.* NOTICE/)
  );

const RUNS = Object.keys(PACKAGES).flatMap((name) => PROTOCOLS.map((protocol) => [name, protocol]));

for (const [name, protocol] of RUNS) {
  const { start, setVhost, withoutVhost, release, forced, lockMode, akill } = PACKAGES[name];
  Deno.test(`${name} serves nicks and channels as ${protocol}, and after a restart`, async (test) => {
    const tlsPort = freePort();
    await using server = await startDaemon(tlsPort);
    await using folder = await tempFolder();
    await using stack = new AsyncDisposableStack();
    const boss = await server.operator(SERVICES_OPERATOR);
    let services = stack.use(start(folder.path, server.port, protocol));
    const step = (title, run) =>
      test.step(title, () =>
        run().catch((cause) => {
          const logs = `${server.logged.join("\n")}\n${services.output}`;
          throw new Error(`${cause.message}\n${logs}`, { cause });
        }));
    let alice = await server.user("alice");

    const linked = await step("SERVLIST and SQUERY", async () => {
      await servicesAnswer(boss);
      await boss.does("SERVLIST Nick*").until(`234 * NickServ!services@* ${SERVICES_NAME} *`);
      await alice.does("SQUERY NickServ :IDENTIFY x").until(":NickServ!* NOTICE alice :*");
    });
    if (!linked) return;

    await step("a nick is registered, and identified later", async () => {
      await boss.does("NS REGISTER boss-secret boss@mail.example").until("MODE boss :+R");
      await alice.does("NICKSERV REGISTER alice-secret a@mail.example").until("MODE alice :+R");
      await alice.does("QUIT").until("ERROR *");
      alice = await withCertificate(server, tlsPort, "alice");
      await alice.does("PRIVMSG NickServ :IDENTIFY alice-secret").until("MODE alice :+R");
      await whoisShows(boss, "alice", / 307 boss alice .*\n.* 330 boss alice alice /);
    });

    await step("ChanServ gives the founder ops back", async () => {
      await alice.does("JOIN #c", "CS REGISTER #c").until(":ChanServ!* NOTICE alice :*registered*");
      await boss.does("JOIN #c");
      await alice.does("PART #c").until("PART #c *");
      await alice.does("JOIN #c").until(":ChanServ!* MODE #c +*o* alice");
    });

    await step("a mode lock holds, and ChanServ sets a topic", async () => {
      await alice.does(`CS ${lockMode}`).until("MODE #c +m");
      await alice.does("MODE #c -m").until(":ChanServ!* MODE #c +m");
      await alice.does("CS TOPIC #c From services").until("TOPIC #c :From services");
    });

    await step("an AKILL becomes a G-line", async () => {
      await boss.does(`OS ${akill}`).until(":OperServ!* NOTICE boss :*evil*");
      // The mask fits nick and user name, since IRC+ takes the `a` of `a@b` for a nick.
      const evil = await server.connect();
      await evil.send("NICK evil", "USER evil 0 * :Evil");
      await evil.until("ERROR :*Go away*");
      await eventually(async () =>
        assert.match((await boss.does("STATS g")).join(), /\*evil\S*@127/)
      );
    });

    await step("a certificate logs its owner in", async () => {
      const { fingerprint } = clientIdentity;
      await alice.does("NS CERT ADD").until(`NOTICE alice :*${fingerprint}*`);
      await alice.does("QUIT").until("ERROR *");
      alice = await withCertificate(server, tlsPort, "alice");
      await alice.until("MODE alice :+R");
    });

    await step("a vhost is shown", async () => {
      await boss.send(`PRIVMSG HostServ :${setVhost}`);
      await boss.until(":HostServ!* NOTICE boss :*fine.example*");
      await alice.send("PRIVMSG HostServ :ON");
      await whoisShows(boss, "alice", / 311 boss alice \S+ fine\.example /);
    });

    await step("a vhost is taken off", async () => {
      await alice.does("PRIVMSG HostServ :OFF").until(`396 alice ${withoutVhost} *`);
      await alice.does("PRIVMSG HostServ :ON").until("396 alice fine.example *");
    });

    await step("the services describe themselves", async () => {
      const whois = await alice.does("WHOIS NickServ NickServ").until("318 *");
      assert.match(
        whois.join(),
        / 311 alice NickServ services .* 312 alice NickServ services\.test /,
      );
      const version = await alice.does(`VERSION ${SERVICES_NAME}`).until("351 *");
      assert.match(version.at(-1), /^:services\.test 351 alice (Anope-2|atheme.7)\./);
    });

    await step("after a restart, users are still logged in and get their ops", async () => {
      await boss.does("OS UPDATE").until(":OperServ!* NOTICE boss :*");
      services.signal("SIGTERM");
      await services.exited;
      await eventually(() => boss.does("NS HELP").then((it) => assert.match(it.join(), / 401 /)));
      services = stack.use(start(folder.path, server.port, protocol));
      await servicesAnswer(boss);
      await alice.does("JOIN #c").until(":ChanServ!* MODE #c +*o* alice");
      await whoisShows(boss, "alice", / 330 boss alice alice /);
    });

    await step("a registered nick is taken back by force, for its owner", async () => {
      await alice.does("QUIT").until("ERROR *");
      const squatter = await server.user("alice");
      await squatter.until(":NickServ!* NOTICE alice :*");
      const owner = await server.user("owner");
      await owner.send(`NS ${release}`);
      await squatter.until(forced[protocol]);
      if (name === "Anope") return void await owner.until(":owner!* NICK :alice");
      if (protocol === "ngircd") return;
      await whoisShows(boss, "alice", / 312 boss alice services\.test /);
      await owner.does("NICK alice").until("433 *");
      await owner.does(`NS ${release}`).until(":NickServ!* NOTICE owner :*released*");
      await owner.does("NICK alice").until(":owner!* NICK :alice");
    });
  });
}
