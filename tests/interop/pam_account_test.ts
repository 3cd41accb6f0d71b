import assert from "node:assert/strict";
import { ALICE_SERVICE, pamFolder } from "../host/pam_folder.ts";
import { linkServices, saslLine, SERVICES, startPlain } from "../link/inspircd/support.ts";
import { serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";

const ANYONE = { ngircd: "auth required pam_permit.so\n" };
const PAM = "[Options]\nPAM = yes\nPAMIsOptional = yes\n";

/** Logs in to PAM as `name`, and gives the account that WHOX then shows. */
async function accountAfterLogin(server, name, password = "secret") {
  const client = await server.connect();
  if (password) await client.send(`PASS ${password}`);
  await client.does(`NICK by_${name}`, `USER ${name} 0 * :Real`).until("376 *");
  return (await client.does(`WHO by_${name} %a`).gets("354 *")).params[1];
}

Deno.test("a PAM login is an account that a: entries match, and draws no extra line", async () => {
  await using folder = await pamFolder(ANYONE);
  const channel = "[Channel]\nName = #staff\nModes = +iI a:alice";
  await using server = await startServer(PAM + channel, { pamConfigDir: folder.path });
  const alice = await server.connect();
  const welcome = await alice.register("alice", { password: "secret" });
  assert.deepEqual(welcome.filter((line) => / (900|MODE) /.test(line)), []);
  await alice.does("JOIN #staff").gets("JOIN :#staff");
  assert.equal(await accountAfterLogin(server, "bob"), "bob");
  assert.equal(await accountAfterLogin(server, "carol", ""), "0");
});

Deno.test("PAM gives no account beside services, or where user names are hidden", async () => {
  await using folder = await pamFolder(ANYONE);
  for (
    const extra of [serverBlock("services.test", "ServiceMask = *Serv"), "CloakUserToNick = yes"]
  ) {
    await using server = await startServer(PAM + extra, { pamConfigDir: folder.path });
    assert.equal(await accountAfterLogin(server, "alice"), "0");
  }
});

Deno.test("SASL goes to services, whose login is no way past PAM", async () => {
  await using folder = await pamFolder(ALICE_SERVICE);
  const options = { pamConfigDir: folder.path };
  await using server = await startServer(`${SERVICES}[Options]\nPAM = yes`, options);
  const services = await linkServices(server);
  const asBob = async (...pass) => {
    const client = await server.connect();
    const uid = await startPlain(client, services);
    await services.send(`METADATA ${uid} accountname :bob`, saslLine(uid, "D S"));
    await client.until("903 *");
    await client.send(...pass, "NICK bob", "USER alice 0 * :Bob", "CAP END");
    return client;
  };
  await (await asBob()).until("ERROR :*Access denied*");
  const client = await asBob("PASS s\xc3\xa9same");
  await client.does("WHO bob %a").until("354 bob bob");
});

Deno.test("PAM never gives the name of a built-in account", async () => {
  await using folder = await pamFolder(ANYONE);
  await using server = await startServer(
    (home) =>
      `${PAM}[Storage]\nDatabase = ${home}/irc.db\n[Accounts]\nEnabled = yes\nRegistration = yes`,
    { pamConfigDir: folder.path },
  );
  const owner = await server.user("alice");
  await owner.does("REGISTER * * :correct horse battery").until("REGISTER SUCCESS *");
  assert.equal(await accountAfterLogin(server, "Alice"), "0");
  assert.equal(await accountAfterLogin(server, "bob"), "bob");
  const usurper = await server.user("Bob");
  await usurper.does("REGISTER * * sesame").gets("FAIL REGISTER ACCOUNT_EXISTS *");
});
