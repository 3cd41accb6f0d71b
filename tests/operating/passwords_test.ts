import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:tls";
import { hashPassword } from "../../src/host/argon2.ts";
import {
  checkPassword,
  MAX_CHECKS_PER_ADDRESS,
  MAX_WAITING_CHECKS,
} from "../../src/host/check_password.ts";
import { SocketStream } from "../../src/net/streams/socket_stream.ts";
import { runDenircd } from "../accounts/support.ts";
import { load } from "../config/files.ts";
import { sslSection } from "../net/ssl_section.ts";
import { makeCertificate } from "../support/certificates.ts";
import { freePort } from "../support/config_text.ts";
import { startServer } from "../support/server.ts";
import { GATEWAY, isTurnedAway, REFERENCE_HASH, userFrom } from "./support.ts";

Deno.test("what `hash` prints serves as the server's password", async () => {
  const [code, output] = (await runDenircd(["hash"], "pä ss\n")).split(" ");
  assert.equal(code, "0");
  assert.match(output, /^\$argon2id\$v=19\$m=19456,t=2,p=1\$[\w+/]{22}\$[\w+/]{43}$/);
  await using server = await startServer(`[Global]\nPassword = ${output}`);
  // Before and after the right one has been seen.
  for (const nick of ["al", "bo"]) {
    for (const wrong of [["PASS :wrong"], [`PASS :${output}`], []]) {
      const client = await server.connect();
      await client.send(...wrong);
      await isTurnedAway(client, /Bad password/);
    }
    await server.user(nick, { password: "p\xc3\xa4 ss" });
  }
  assert.equal(await runDenircd(["hash"], "\n"), "1 denircd: the password is empty");
});

Deno.test("OPER and WEBIRC take hashes, and later lines wait for the verdict", async () => {
  await using server = await startServer(`[Operator]\nName = ref\nPassword = ${REFERENCE_HASH}
    [Options]\nWebircPassword = ${await hashPassword("sesame")}`);
  await (await server.connect()).does("WEBIRC wrong w h 192.0.2.1").gets("464 *");
  const al = await userFrom(server, "192.0.2.1", "al");
  await al.does("OPER ref wrong", "OPER ref password", "USERHOST al")
    .gets("464 *", "MODE al :+o", "381 *", "302 al :al*=+web@192.0.2.1");
});

Deno.test("a link's password may be hashed on the side that checks it", async () => {
  const [forHub, forLeaf] = [await hashPassword("to-hub"), await hashPassword("to-leaf")];
  await using hub = await startServer(
    `[Server]\nName = leaf.test\nMyPassword = ${forHub}\nPeerPassword = to-leaf`,
  );
  const impostor = await hub.connect();
  await impostor.does(`PASS ${forHub} 0210 x|1`, "SERVER leaf.test 1 :x").gets(
    "ERROR :Bad password",
  );
  const watcher = await hub.user("watcher");
  await watcher.does("MONITOR + far");
  await using leaf = await startServer(`[Global]\nName = leaf.test\n[Server]\nName = irc.test
    Host = 127.0.0.1\nPort = ${hub.port}\nMyPassword = ${forLeaf}\nPeerPassword = to-hub`);
  await leaf.user("far");
  await watcher.until("730 watcher :far*");
});

Deno.test("a damaged hash is an error with its line, and is not quoted", async () => {
  const damaged = [
    REFERENCE_HASH.replace("2id", "2i"),
    REFERENCE_HASH.replace("m=256", "m=99999999"),
    REFERENCE_HASH.replace("t=2", "t=0"),
    REFERENCE_HASH.slice(0, -30),
    `"${REFERENCE_HASH}"`,
  ];
  const places = [
    "[Global]\n\nPassword",
    "[Options]\n\nWebircPassword",
    "[Operator]\nName = a\nPassword",
    "[Server]\nName = a.b\nMyPassword",
  ];
  const cases = places.flatMap((place) => damaged.map((hash) => `${place} = ${hash}`));
  for (const text of [...cases, `[Server]\nName = a.b\nPeerPassword = ${REFERENCE_HASH}`]) {
    const errors = (await load(text)).problems.filter(({ severity }) => severity === "error");
    assert.deepEqual(errors.map(({ line }) => line), [3], text);
    assert.doesNotMatch(errors[0].message, /c29t/);
  }
});

Deno.test("the queue of hashes is bounded, and a password seen before passes it", async () => {
  assert.equal(await checkPassword(REFERENCE_HASH, "password", "::1"), "right");
  const other = REFERENCE_HASH.replace("m=256", "m=257");
  // Stands in for a slow machine: no hash ends before the queue has overflowed.
  const { deriveBits } = crypto.subtle;
  const gate = Promise.withResolvers();
  crypto.subtle.deriveBits = (...args) =>
    gate.promise.then(() => deriveBits.apply(crypto.subtle, args));
  try {
    const guess = (count, from) =>
      Array.from({ length: count }, (_, n) => checkPassword(other, `${from(n)} ${n}`, from(n)));
    const own = guess(MAX_CHECKS_PER_ADDRESS + 1, (n) => `2001:db8::${n}`);
    assert.equal(await Promise.race(own), "busy");
    const guesses = guess(MAX_WAITING_CHECKS - MAX_CHECKS_PER_ADDRESS + 1, (n) => `192.0.2.${n}`);
    assert.equal(await Promise.race(guesses), "busy");
    await using server = await startServer(`[Global]\nPassword = ${REFERENCE_HASH}
      [Operator]\nName = slow\nPassword = ${other}`);
    const al = await server.user("al", { password: "password" });
    await al.does("OPER slow x").gets("263 al OPER :*");
    await server.reload(
      `[Global]\nPassword = ${other}\n[Server]\nName = p.test\nMyPassword = ${other}`,
    );
    await isTurnedAway(await server.connect(), /busy/);
    await (await server.connect()).does("PASS x 0210 x|1", "SERVER p.test 1 :x").until(
      "ERROR *busy",
    );
    const verbs = server.logged.join("\n").match(/(Refused|Dropped) 127\.0\.0\.1/g);
    assert.deepEqual(verbs, ["Dropped 127.0.0.1", "Dropped 127.0.0.1"]);
    gate.resolve();
    assert.equal((await Promise.all(guesses)).filter((it) => it === "busy").length, 1);
    assert.equal(await checkPassword(other, "x", "::1"), "wrong");
  } finally {
    gate.resolve();
    delete crypto.subtle.deriveBits;
  }
});

Deno.test("CertFP is required beside a password, or stands in its place", async () => {
  const [identity, own, other] = await Promise.all([1, 2, 3].map(() => makeCertificate()));
  const port = freePort();
  const withColons = own.fingerprint.toUpperCase().match(/../g).join(":");
  await using server = await startServer(sslSection(
    identity,
    `Ports = ${port}\n${GATEWAY}[Operator]\nName = both\nPassword = pw\nCertFP = ${withColons}
    [Operator]\nName = cert\nCertFP = ${"0".repeat(64)}, ${own.fingerprint}`,
  ));
  async function enter(nick, { cert, key } = {}, ...first) {
    const socket = connect({ host: "127.0.0.1", port, cert, key, ca: identity.cert });
    await once(socket, "secureConnect");
    const client = server.adopt(new SocketStream(socket));
    await client.send(...first);
    await client.register(nick);
    return client;
  }
  for (const client of [await server.user("a"), await enter("b"), await enter("c", other)]) {
    await client.does("OPER both pw", "OPER cert *").gets("464 *", "464 *");
  }
  await (await enter("d", own)).does("OPER both no", "OPER both pw").gets(
    "464 *",
    "MODE *",
    "381 *",
  );
  await (await enter("e", own)).does("OPER cert *").gets("MODE *", "381 *");
  const claim = `WEBIRC sesame w h 192.0.2.1 :secure certfp-sha-256=${own.fingerprint}`;
  await (await enter("f", {}, claim)).does("OPER cert *", "OPER both pw").gets("464 *", "MODE *");
  assert.match(await server.reload("[Operator]\nName = x\nCertFP = abc"), /"CertFP" has "abc"/);
});
