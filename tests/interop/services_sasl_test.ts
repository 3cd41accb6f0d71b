import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:tls";
import { socketTransport } from "../../src/net/streams/socket_transport.ts";
import { findUser } from "../../src/state/network.ts";
import { capabilities } from "../link/inspircd/support.ts";
import { named, serverCount } from "../link/network.ts";
import { makeCertificate } from "../support/certificates.ts";
import { TestClient } from "../support/client.ts";
import { freePort } from "../support/config_text.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { eventually } from "../support/waiting.ts";
import { startNgircd } from "./support/daemons.ts";
import { tempFolder } from "./support/peer.ts";
import { SERVICES_NAME, SERVICES_OPERATOR, startAnope, startAtheme } from "./support/services.ts";
import { runWeechat, shows } from "./support/weechat.ts";

const PACKAGES = {
  Anope: {
    start: startAnope,
    setVhost: "SET wee fine.example",
    lockModes: "MODE #locked LOCK ADD +PRz-O",
    akill: "AKILL ADD +1d *evil@127.0.0.1 Go away",
    regain: "RECOVER wee wee-secret",
  },
  Atheme: {
    start: startAtheme,
    convertDatabase: convertModeLocks,
    setVhost: "VHOST wee fine.example",
    lockModes: "SET #locked MLOCK +PRz-O",
    akill: "AKILL ADD *evil@127.0.0.1 !T 1d Go away",
    regain: "REGAIN wee wee-secret",
    guard: "SET #c GUARD ON",
  },
};

/** Runs the manual's own command on Atheme's database. */
async function convertModeLocks(folder) {
  const manual = await Deno.readTextFile(new URL("../../docs/anope-atheme.md", import.meta.url));
  const [, script] = /```sh\n(mv services\.db [^`]+)```/.exec(manual);
  assert((await new Deno.Command("sh", { args: ["-ec", script], cwd: folder }).output()).success);
}

const SERVICES = serverBlock(SERVICES_NAME, "ServiceMask = *Serv");
const GLINES = "[Options]\nAllowRemoteOper = yes\n";
const identity = await makeCertificate();
const clientIdentity = await makeCertificate({ names: [], commonName: "wee" });

function startLeaf(hub, tlsPort) {
  return startServer((folder) => {
    Deno.writeTextFileSync(`${folder}/cert.pem`, identity.cert);
    Deno.writeTextFileSync(`${folder}/key.pem`, identity.key);
    return named("leaf.test", serverBlock("irc.test", dialling(hub.port)) + SERVICES) +
      `[SSL]\nCertFile = ${folder}/cert.pem\nKeyFile = ${folder}/key.pem\nPorts = ${tlsPort}`;
  });
}

function startOldLeaf(hub) {
  return startNgircd(
    ({ folder, tlsPort }) =>
      named("ng.test", serverBlock("irc.test", dialling(hub.port)) + serverBlock("far.test")) +
      GLINES +
      `[SSL]\nCertFile = ${folder}/cert.pem\nKeyFile = ${folder}/key.pem\nPorts = ${tlsPort}`,
    { "cert.pem": identity.cert, "key.pem": identity.key },
  );
}

/** A client with a certificate, on any loopback port. It is closed with `server`. */
async function withCertificate(server, port) {
  const { cert, key } = clientIdentity;
  const socket = connect({ host: "127.0.0.1", port, cert, key, ca: identity.cert });
  await once(socket, "secureConnect");
  return server.adopt(socketTransport(socket).stream);
}

const answers = (client, line, pattern) =>
  eventually(async () => assert.match((await client.does(line)).join("\n"), pattern));

async function sasl(client, mechanism, response) {
  await client.send("CAP REQ sasl", `AUTHENTICATE ${mechanism}`);
  await client.until("AUTHENTICATE +");
  await client.send(`AUTHENTICATE ${btoa(response) || "+"}`);
}

for (const [name, traits] of Object.entries(PACKAGES)) {
  const { start, convertDatabase, setVhost, lockModes, akill, regain, guard } = traits;
  Deno.test(`${name} keeps its database at the switch, and gives SASL to a leaf`, async (test) => {
    await using stack = new AsyncDisposableStack();
    const blocks = SERVICES + serverBlock("leaf.test") + serverBlock("ng.test");
    const hub = stack.use(await startServer(blocks + GLINES));
    const folder = stack.use(await tempFolder()).path;
    const boss = await hub.operator(SERVICES_OPERATOR);
    let services = stack.use(start(folder, hub.port, "ngircd"));
    const step = (title, run) =>
      test.step(title, () =>
        run().catch((cause) => {
          const logs = `${hub.logged.join("\n")}\n${services.output}`;
          throw new Error(`${cause.message}\n${logs}`, { cause });
        }));
    const tlsPort = freePort();
    let leaf, ngircd, old;

    const isReady = await step("a database is made over the ngircd module", async () => {
      await answers(boss, "MS LIST", /:MemoServ!.* NOTICE/);
      await boss.does("NS REGISTER boss-secret boss@mail.example").until("MODE boss :+R");
      const wee = await hub.user("wee");
      await wee.does("NS REGISTER wee-secret wee@mail.example").until("MODE wee :+R");
      await wee.does("JOIN #c", "CS REGISTER #c").until(":ChanServ!* NOTICE wee :*registered*");
      await boss.does(`PRIVMSG HostServ :${setVhost}`).until(":HostServ!* :*fine.example*");
      await wee.does("QUIT").until("ERROR *");
      await boss.does("JOIN #locked", "CS REGISTER #locked").until(":ChanServ!* :*registered*");
      await boss.does(`CS ${lockModes}`).until("MODE #locked +*z*");
      await boss.does("JOIN #c", "OS UPDATE").until(":OperServ!* NOTICE boss :*");
      services.signal("SIGTERM");
      await services.exited;
      await eventually(() => assert.equal(serverCount(hub), 1));

      await boss.does("MODE #locked -PRz");
      await convertDatabase?.(folder);
      services = stack.use(start(folder, hub.port, "inspircd"));
      await answers(boss, "CAP LS 302", /sasl=EXTERNAL,PLAIN/);
      leaf = stack.use(await startLeaf(hub, tlsPort));
      ngircd = stack.use(await startOldLeaf(hub));
      old = new TestClient(await Deno.connect({ hostname: "127.0.0.1", port: ngircd.port }));
      stack.defer(() => old.close());
      await eventually(() => assert.equal(serverCount(leaf), 4));
      const client = await leaf.connect();
      await eventually(async () => assert.match(await capabilities(client), /sasl=EXTERNAL,PLAIN/));
    });
    if (!isReady) return;

    await step("mode locks mean what they did", async () => {
      await boss.does("MODE #locked +O");
      await eventually(() => {
        const { modes } = hub.daemon.live.network().channels.get("#locked");
        assert.equal([...modes.replace(/[nrt]/g, "")].sort().join(""), "PRz");
      });
    });

    await step("a user behind ngIRCd is warned, identifies, and gets vhost and rank", async () => {
      await old.register("old");
      await old.send("NICK wee");
      await old.until(":NickServ!* NOTICE wee :This nick*");
      await old.send("PRIVMSG NickServ :IDENTIFY wee-secret", "JOIN #c");
      await old.until(":ChanServ!* MODE #c +*o* wee");
      await answers(boss, "WHOIS wee", / 311 boss wee \S+ fine\.example [^]* 330 boss wee wee /);
      await old.does("PRIVMSG ChanServ :TOPIC #c News").until(":ChanServ!* TOPIC #c :News");
      await old.send("QUIT");
      await boss.until(":wee!* QUIT *");
    });

    await step("WeeChat logs in with PLAIN, and never shows its host", async () => {
      await using home = await tempFolder();
      await using _weechat = await runWeechat(home.path, leaf.port, undefined, [
        "sasl_mechanism plain",
        "sasl_username wee",
        "sasl_password wee-secret",
        "autojoin #c",
      ]);
      await shows(home.path, /SASL authentication successful/i, "server.test");
      await boss.until(":wee!*@fine.example JOIN *#c");
      await boss.until(":ChanServ!* MODE #c +*o* wee");
      assert.equal(findUser(hub.daemon.live.network(), "wee").accountId, "$wee");
    });

    await step("a wrong password fails, and a second try works after connecting", async () => {
      await answers(boss, "WHOIS wee", / 401 /);
      const client = await withCertificate(leaf, tlsPort);
      await client.register("wee");
      await client.until(":NickServ!* NOTICE wee :This nick*");
      await sasl(client, "PLAIN", "\0wee\0wrong");
      await client.until("904 *");
      assert.match(leaf.logged.join("\n"), /Refused 127.0.0.1: failed login/);
      await sasl(client, "PLAIN", "\0wee\0wee-secret");
      await client.until("903 *");
      await client.does("NS CERT ADD").until(`NOTICE wee :*${clientIdentity.fingerprint}*`);
      await client.does("QUIT").until("ERROR *");
    });

    await step("EXTERNAL logs in, its vhost can be taken off, and NickServ logs out", async () => {
      const client = await withCertificate(leaf, tlsPort);
      await sasl(client, "EXTERNAL", "");
      await client.until("900 * wee :*");
      await client.send("NICK wee", "USER wee 0 * :Wee", "CAP END", "JOIN #c");
      const lines = await client.until(":ChanServ!* MODE #c +*o* wee");
      assert.doesNotMatch(lines.join("\n"), /NickServ.*:This nick/);
      await client.does("PRIVMSG HostServ :OFF").until("396 *");
      await answers(boss, "WHOIS wee", / 311 boss wee \S+ (?!fine)/);
      if (guard) await client.does(`CS ${guard}`).until(":ChanServ!* JOIN *#c");
      await client.does("NS LOGOUT").until("901 *");
      await client.does("QUIT").until("ERROR *");
    });

    await step("two clients that log in to one account at once both stay logged in", async () => {
      const clients = [await leaf.connect(), await leaf.connect()];
      for (const client of clients) await sasl(client, "PLAIN", "\0wee\0wee-secret");
      for (const client of clients) await client.until("903 *");
      for (const [index, client] of clients.entries()) {
        await client.send(`NICK wee${index}`, "USER wee 0 * :Wee", "CAP END", "JOIN #c");
        await client.until(`:ChanServ!* MODE #c +*o* wee${index}`);
      }
      for (const client of clients) await client.does("QUIT").until("ERROR *");
    });

    await step("a certificate logs in a user behind ngIRCd", async () => {
      await answers(boss, "WHOIS wee", / 401 /);
      const client = await withCertificate(hub, ngircd.tlsPort);
      await client.register("wee");
      await client.until("MODE wee :+R");
      await answers(boss, "WHOIS wee", / 330 boss wee wee /);
      await client.does("QUIT").until("ERROR *");
    });

    await step(
      "a nick is forced from a user behind ngIRCd, for its owner on the leaf",
      async () => {
        await answers(boss, "WHOIS wee", / 401 /);
        const squatter = await hub.connect(ngircd.port);
        await squatter.register("wee");
        await squatter.until(":NickServ!* NOTICE wee :This nick*");
        const owner = await leaf.user("owner");
        await owner.send(`NS ${regain}`);
        await squatter.until(":wee!* NICK :Guest*");
        await owner.until(":owner!* NICK :wee");
        await squatter.does("WHOIS NickServ NickServ").until(`312 * NickServ ${SERVICES_NAME} *`);
        await owner.does("QUIT").until("ERROR *");
      },
    );

    if (name === "Anope") {
      await step("AJOIN and SVSPART move a user of the leaf", async () => {
        const logIn = async () => {
          const client = await leaf.connect();
          await sasl(client, "PLAIN", "\0wee\0wee-secret");
          await client.until("903 *");
          await client.does("NICK wee", "USER wee 0 * :Wee", "CAP END").until("001 *");
          return client;
        };
        const first = await logIn();
        await first.does("NS AJOIN ADD #auto").until(":NickServ!* NOTICE wee :*#auto*");
        await first.does("QUIT").until("ERROR *");
        const second = await logIn();
        await second.until("366 wee #auto *");
        await answers(boss, "WHOIS wee", /#auto/);
        await boss.send("OS SVSPART wee #auto Out");
        await second.until(":wee!* PART #auto :Out");
      });
    }

    await step("the services answer a query, or it is refused", async () => {
      await boss.does(`STATS u ${SERVICES_NAME}`).until("219 *");
      await boss.does(`PING token ${SERVICES_NAME}`).until(`PONG ${SERVICES_NAME} :token`);
      await boss.does(`TIME ${SERVICES_NAME}`).until("421 *");
    });

    await step("a denircd behind ngIRCd offers no SASL", async () => {
      const uplink = serverBlock("ng.test", dialling(ngircd.port));
      await using far = await startServer(named("far.test", uplink + SERVICES));
      const client = await far.user("far");
      await answers(client, "MS LIST", /:MemoServ!.* NOTICE/);
      assert.doesNotMatch(await capabilities(client), /sasl/);
    });

    await step("an AKILL and a JUPE reach ngIRCd", async () => {
      await boss.does(`OS ${akill}`).until(":OperServ!* NOTICE boss :*evil*");
      const evil = await hub.connect(ngircd.port);
      await evil.send("NICK evil", "USER evil 0 * :Evil");
      await evil.until("ERROR :*Go away*");
      await boss.send("OS JUPE ng.test Gone");
      await answers(boss, "LINKS", / 364 boss ng\.test services\.test /);
    });

    await step("sasl goes with the services", async () => {
      const client = await leaf.connect();
      await capabilities(client);
      services.signal("SIGKILL");
      await client.until("CAP * DEL :sasl");
    });
  });
}
