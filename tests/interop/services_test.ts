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
import { SERVICES_NAME, SERVICES_OPERATOR, startAnope, startAtheme } from "./support/services.ts";

const PACKAGES = {
  Anope: {
    start: startAnope,
    setVhost: "SET alice fine.example",
    forceNick: ({ boss }) => boss.send("OS SVSNICK alice other"),
    forced: ":alice!* NICK :other",
  },
  Atheme: {
    start: startAtheme,
    setVhost: "VHOST alice fine.example",
    async forceNick({ server }) {
      const owner = await server.user("owner");
      await owner.send("NS RELEASE alice alice-secret");
    },
    // Its ngircd module never sends SVSNICK.
    forced: "ERROR :*Nickname enforcement*",
  },
};

const identity = await makeCertificate();
const clientIdentity = await makeCertificate({ names: [], commonName: "alice" });

function startDaemon(tlsPort) {
  return startServer((folder) => {
    Deno.writeTextFileSync(`${folder}/cert.pem`, identity.cert);
    Deno.writeTextFileSync(`${folder}/key.pem`, identity.key);
    return `${serverBlock(SERVICES_NAME, "ServiceMask = *Serv")}[SSL]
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

for (const [name, { start, setVhost, forceNick, forced }] of Object.entries(PACKAGES)) {
  Deno.test(`${name} serves nicks and channels, and recovers after a restart`, async (test) => {
    const tlsPort = freePort();
    await using server = await startDaemon(tlsPort);
    await using folder = await tempFolder();
    await using stack = new AsyncDisposableStack();
    const boss = await server.operator(SERVICES_OPERATOR);
    let services = stack.use(start(folder.path, server.port));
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

    await step("after a restart, users are still logged in and get their ops", async () => {
      await boss.does("OS UPDATE").until(":OperServ!* NOTICE boss :*");
      services.signal("SIGTERM");
      await services.exited;
      await eventually(() => boss.does("NS HELP").then((it) => assert.match(it.join(), / 401 /)));
      services = stack.use(start(folder.path, server.port));
      await servicesAnswer(boss);
      await alice.does("JOIN #c").until(":ChanServ!* MODE #c +*o* alice");
      await whoisShows(boss, "alice", / 330 boss alice alice /);
    });

    await step("a registered nick is taken back by force", async () => {
      await alice.does("QUIT").until("ERROR *");
      const squatter = await server.user("alice");
      await squatter.until(":NickServ!* NOTICE alice :*");
      await forceNick({ server, boss });
      await squatter.until(forced);
    });
  });
}
