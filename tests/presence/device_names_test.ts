import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:tls";
import { respond, saslClient, tryPlain } from "../accounts/support.ts";
import { makeCertificate } from "../support/certificates.ts";
import { freePort } from "../support/config_text.ts";
import { ALL_ON, device, leave, startWithPresence, textsIn, withPresence } from "./support.ts";

/** Has a message pass that only the laptop hears. `logIn` must then get it once, as the phone. */
async function assertIsPhone(server, logIn) {
  const missed = async () => {
    const client = await logIn();
    await client.register("ann", { capabilities: ["server-time"] });
    const burst = await client.drain();
    await leave(client);
    return textsIn(burst);
  };
  await device(server, "ann@laptop");
  await leave(await device(server, "ann@phone"));
  await (await server.user("cy")).does("PRIVMSG ann :one");
  assert.deepEqual([await missed(), await missed()], [["one"], []]);
}

Deno.test("a login by token names its device, in SASL and in PASS", async () => {
  for (const way of ["SASL", "PASS"]) {
    await using server = await startWithPresence();
    const owner = await device(server, "ann@laptop");
    const { params } = await owner.does("ACCOUNT ADDTOKEN mine").gets("NOTE ACCOUNT TOKEN_ADDED *");
    await assertIsPhone(server, async () => {
      const client = await saslClient(server);
      if (way === "SASL") assert.match(await tryPlain(client, "ann@phone", params[3]), / 900 /);
      else await client.send(`PASS ann@phone:${params[3]}`);
      return client;
    });
  }
});

Deno.test("a login by certificate names its device", async () => {
  const [port, own, mine] = [freePort(), await makeCertificate(), await makeCertificate()];
  await using server = await startWithPresence();
  const pem = `${server.folder}/tls.pem`;
  await Deno.writeTextFile(pem, `${own.cert}\n${own.key}`);
  await server.reload(
    withPresence(`${ALL_ON}\n[SSL]\nPorts = ${port}\nCertFile = ${pem}\nKeyFile = ${pem}`),
  );
  const dial = async () => {
    const { cert, key } = mine;
    const socket = connect({ host: "127.0.0.1", port, cert, key, ca: own.cert });
    await once(socket, "secureConnect");
    const chunks = socket[Symbol.asyncIterator]();
    return server.adopt({
      read: (buffer) => chunks.next().then(({ value }) => value?.copy(buffer) ?? null),
      write: (bytes) => (socket.write(bytes), bytes.length),
      close: () => socket.destroy(),
    });
  };
  const owner = await dial();
  await owner.register("ann", { password: "ann@laptop:sesame" });
  await owner.does("ACCOUNT ADDCERT sesame").until("NOTICE ann :Added *");
  assert.match(await respond(await saslClient(server, dial()), "EXTERNAL", "bob@phone"), / 904 /);
  await assertIsPhone(server, async () => {
    const client = await saslClient(server, dial());
    assert.match(await respond(client, "EXTERNAL", "ann@phone"), / 900 /);
    return client;
  });
});
