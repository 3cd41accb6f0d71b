import assert from "node:assert/strict";
import { StoreError } from "../../src/store/store_error.ts";
import { connect } from "node:tls";
import { once } from "node:events";
import { makeCertificate } from "../support/certificates.ts";
import { freePort } from "../support/config_text.ts";
import { startServer } from "../support/server.ts";
import {
  addAccount,
  loggedIn,
  QUICK_HASH,
  respond,
  saslClient,
  startWithAccounts,
  tryPlain,
  withAccounts,
} from "./support.ts";

Deno.test("a new password ends the account's other connections", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const [ann, other] = [await loggedIn(server, "ann"), await loggedIn(server, "phone", "ann")];
  await (await server.user("guest")).does("ACCOUNT CERTS").gets("FAIL ACCOUNT ACCOUNT_REQUIRED :*");
  await ann.does("ACCOUNT PASSWORD new").gets("FAIL ACCOUNT INVALID_PARAMS :*");
  await ann.does("ACCOUNT PASSWORD wrong renewed").gets("FAIL ACCOUNT INVALID_PASSWORD :*");
  await ann.does("ACCOUNT PASSWORD sesame x").gets("FAIL ACCOUNT WEAK_PASSWORD :*");
  await ann.does("ACCOUNT password sesame renewed").gets("NOTICE ann :Password changed");
  await other.until("ERROR *Password changed*");
  await ann.does("MODE ann").gets("221 ann +R");
  const client = await saslClient(server);
  assert.match(await tryPlain(client, "ann", "sesame"), / 904 /);
  assert.match(await tryPlain(client, "ann", "renewed"), / 900 /);
});

Deno.test("a deleted account logs everyone out, and its name starts afresh", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const [ann, other] = [await loggedIn(server, "ann"), await loggedIn(server, "phone", "ann")];
  const connecting = await saslClient(server);
  await tryPlain(connecting, "ann", "sesame");
  const ids = () => [...server.daemon.live.network().users.values()].map((it) => it.accountId);
  const [old] = ids();
  await ann.does("ACCOUNT DELETE wrong").gets("FAIL ACCOUNT INVALID_PASSWORD :*");
  await ann.does("ACCOUNT DELETE sesame").gets(
    "901 *",
    "MODE ann :-R",
    "NOTICE ann :Account deleted",
  );
  await other.gets("901 *", "MODE phone :-R");
  await connecting.gets("903 *", "901 *");
  assert.deepEqual(ids(), [undefined, undefined]);
  await ann.does("REGISTER * * another").until("900 *");
  assert.ok(old && ids()[0] && ids()[0] !== old);
});

async function connectWith(server, port, { cert, key }) {
  const socket = connect({ host: "127.0.0.1", port, cert, key, rejectUnauthorized: false });
  await once(socket, "secureConnect");
  const chunks = socket[Symbol.asyncIterator]();
  return server.adopt({
    async read(buffer) {
      const { done, value } = await chunks.next();
      return done ? null : value.copy(buffer);
    },
    write: (bytes) => (socket.write(bytes), bytes.length),
    close: () => socket.destroy(),
  });
}

Deno.test("EXTERNAL logs in with a certificate that the account has added", async () => {
  const [own, mine, strange] = await Promise.all([1, 2, 3].map(() => makeCertificate()));
  const port = freePort();
  await using server = await startServer((folder) => {
    Deno.writeTextFileSync(`${folder}/tls.pem`, own.cert + "\n" + own.key);
    const files = `CertFile = ${folder}/tls.pem\nKeyFile = ${folder}/tls.pem`;
    return withAccounts(`[SSL]\nPorts = ${port}\n${files}`)(folder);
  }, QUICK_HASH);
  const external = async (certificate, as = "") =>
    respond(await saslClient(server, connectWith(server, port, certificate)), "EXTERNAL", as);
  await addAccount(server, "ann");
  const plain = await loggedIn(server, "plain", "ann");
  await plain.does("ACCOUNT ADDCERT sesame").gets("FAIL ACCOUNT NO_CERTIFICATE :*");

  const ann = await connectWith(server, port, mine);
  await ann.register("ann", { password: "ann:sesame" });
  const { params } = await ann.does("ACCOUNT ADDCERT sesame").gets("NOTICE ann :Added *");
  const fingerprint = params[1].slice("Added ".length);
  await ann.does("ACCOUNT CERTS").gets(`NOTICE ann :${fingerprint}`, "NOTICE ann :*: 1");
  assert.match(await external(mine), / 900 .* ann :/);
  assert.match(await external(mine, "bob"), / 904 /);
  assert.match(await external(strange), / 904 /);
  const { details } = server.daemon.accounts;
  const id = server.daemon.accounts.knownOwnerOf("ann");
  await details.suspend(id, { until: Date.now() + 60_000, reason: "" });
  assert.match(await external(mine), / 904 .*suspended/);
  await details.unsuspend(id);
  await ann.does(`ACCOUNT DELCERT ${fingerprint.toUpperCase()}`).gets("NOTICE ann :Removed *");
  assert.match(await external(mine), / 904 /);
});

Deno.test("old logins end too if the store fails just after a new password", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const [own, thief] = [await loggedIn(server, "ann"), await loggedIn(server, "thief", "ann")];
  server.daemon.store.accounts.findAll = () => Promise.reject(new StoreError("down"));
  await own.send("ACCOUNT PASSWORD sesame renewed");
  await thief.until("ERROR *Account changed*");
});
