// Gives the same URLs to psql, which is libpq, and to the store.
import assert from "node:assert/strict";
import { column, temporaryFile } from "../store/support.ts";
import {
  encryptKey,
  makeAuthority,
  makeCertificate,
  makeRevocationList,
  makeVersion1Certificate,
} from "../support/certificates.ts";
import { startCluster } from "./postgres_cluster.ts";
import { requirePeer } from "./support/peer.ts";

const root = await makeAuthority();
const server = await makeCertificate({ issuer: root, names: ["localhost"] });
const client = await makeCertificate({ issuer: root, names: [], commonName: "denircd" });

const HOW =
  `SELECT coalesce(version, 'plain') AS how FROM pg_stat_ssl WHERE pid = pg_backend_pid()`;
const TLS = "TLSv1.3";

let cluster, url, files;
Deno.test.beforeAll(async () => {
  cluster = await startCluster();
  url = await cluster.createDatabase();
  files = temporaryFile();
  const texts = {
    "root": root.cert,
    "other": (await makeAuthority("Other")).cert,
    "none-revoked": await makeRevocationList(root, []),
    "revoked": await makeRevocationList(root, [server]),
    "cert": client.cert,
    "key": encryptKey(client.key, "open", "legacy"),
  };
  for (const [name, text] of Object.entries(texts)) {
    Deno.writeTextFileSync(`${files.folder}/${name}`, text, { mode: 0o600 });
  }
});
Deno.test.afterAll(async () => {
  await cluster[Symbol.asyncDispose]();
  files[Symbol.dispose]();
});

function serve(identity, rule = "host all all 127.0.0.1/32 scram-sha-256") {
  const data = {
    "server.crt": identity.cert,
    "server.key": identity.key,
    "root.crt": root.cert,
    "pg_hba.conf": `local all all trust\n${rule}\n`,
  };
  return cluster.reconfigure(data, "ssl = on\nssl_ca_file = 'root.crt'");
}

/** Each case gives what both get, or a pattern for our error where both must fail. */
async function compare(cases, query = HOW) {
  for (const [parameters, expected] of Object.entries(cases)) {
    const location = `${url}?${parameters.replaceAll("~", files.folder)}`;
    const args = ["-XAtwc", query, location];
    const psql = await new Deno.Command(requirePeer("psql"), { args }).output();
    const theirs = psql.success ? new TextDecoder().decode(psql.stdout).trim() : undefined;
    const ours = await column(location, query).then(String, ({ message }) => message);
    if (typeof expected === "string") {
      assert.deepEqual([ours, theirs], [expected, expected], parameters);
    } else {
      assert.equal(theirs, undefined, `psql: ${parameters}`);
      assert.match(ours, expected, `${parameters}: ${ours}`);
    }
  }
}

Deno.test("URLs mean what they do to libpq: a server without TLS", async () => {
  await compare({
    "sslmode=prefer": "plain",
    "sslmode=require": /does not support SSL/,
    "ssl=true": /does not support SSL/,
    "sslmode=prefer&password=wrong": /^password authentication failed/,
    "channel_binding=require": /channel binding/,
    "channel_binding=prefer": "plain",
    [`host=${cluster.folder}&sslmode=require`]: "plain",
    "ssl_mode=require": /"ssl_mode"/,
    "sslmode=no-verify": /"sslmode"/,
    "statement_timeout=1": /"statement_timeout"/,
    "connect_timeout=soon": /"connect_timeout"/,
    "connect_timeout=9&keepalives=1&keepalives_idle=30&gssencmode=disable": "plain",
    "gssencmode=require": /"gssencmode"/,
    "target_session_attrs=read-write": "plain",
    "target_session_attrs=standby": /target_session_attrs/,
  });
  await compare({ "application_name=a+b%20c": "a+b c" }, "SHOW application_name");
  await compare({ "options=-c%20statement_timeout%3D7s": "7s" }, "SHOW statement_timeout");
});

Deno.test("URLs mean what they do to libpq: a server with TLS", async () => {
  await serve(server);
  const named = "host=localhost&hostaddr=127.0.0.1&sslmode=verify-full";
  await compare({
    "sslmode=disable": "plain",
    "sslmode=prefer": TLS,
    "sslmode=require": TLS,
    "sslmode=require&sslrootcert=~/other": /sslrootcert doesn't vouch/,
    "sslmode=verify-ca": /needs "sslrootcert"/,
    "sslmode=verify-ca&sslrootcert=~/root": TLS,
    "sslmode=verify-ca&sslrootcert=~/absent": /Can't read sslrootcert/,
    "sslmode=verify-full&sslrootcert=~/root": /is not for "127.0.0.1"/,
    [named]: /doesn't vouch/,
    [`${named}&sslrootcert=~/root&sslsni=0`]: TLS,
    [`${named}&sslrootcert=~/root&sslcrl=~/none-revoked`]: TLS,
    [`${named}&sslrootcert=~/root&sslcrl=~/revoked`]: /is revoked/,
    "sslmode=require&ssl_max_protocol_version=TLSv1.2": "TLSv1.2",
    "channel_binding=require": TLS,
    "channel_binding=require&sslmode=disable": /channel binding/,
  });
});

Deno.test("URLs mean what they do to libpq: the rules of pg_hba.conf", async () => {
  const own = "sslmode=require&sslcert=~/cert&sslkey=~/key";
  const rules = {
    "hostssl all all 127.0.0.1/32 password": {
      "sslmode=prefer": TLS,
      "sslmode=disable": /no pg_hba.conf entry/,
      "sslmode=require&channel_binding=require": /channel binding/,
    },
    "hostnossl all all 127.0.0.1/32 trust": { "sslmode=prefer": "plain" },
    "hostssl all all 127.0.0.1/32 cert": {
      "sslmode=require": /client certificate/,
      [`${own}&sslpassword=open`]: TLS,
      [`${own}&sslpassword=shut`]: /sslpassword doesn't decrypt/,
      [`${own}&sslpassword=open&channel_binding=require`]: /channel binding/,
    },
  };
  for (const [rule, cases] of Object.entries(rules)) {
    await serve(server, rule);
    await compare(cases);
  }
});

Deno.test("a stranger's version 1 certificate in the authority's name is refused", async () => {
  await serve(await makeVersion1Certificate("Test Root"));
  const trusting = "host=localhost&hostaddr=127.0.0.1&sslrootcert=~/root&sslmode=";
  await compare({
    [`${trusting}verify-full`]: /version 3/,
    [`${trusting}verify-ca`]: /version 3/,
    [`${trusting}require`]: /version 3/,
    "sslmode=require": TLS,
  });
});

Deno.test("unlike libpq, ssl=true verifies, and a bad certificate never leads to plain text", async () => {
  await serve(server);
  const ask = (parameters) =>
    column(`${url}?${parameters.replaceAll("~", files.folder)}`, HOW).then(String);
  await assert.rejects(ask("ssl=true&host=localhost&hostaddr=127.0.0.1"), /doesn't vouch/);
  await assert.rejects(ask("ssl=true&sslrootcert=~/root"), /is not for "127.0.0.1"/);
  assert.equal(await ask("ssl=true&sslrootcert=~/root&host=localhost&hostaddr=127.0.0.1"), TLS);
  await assert.rejects(ask("sslmode=prefer&sslrootcert=~/other"), /doesn't vouch/);
});
