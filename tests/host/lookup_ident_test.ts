import assert from "node:assert/strict";
import * as fc from "fast-check";
import { lookupIdent, parseIdentAnswer } from "../../src/host/lookup_ident.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";
import { identifiesAs, mockIdentServer } from "./mock_ident_server.ts";

const local = { address: "127.0.0.1", port: 6667 };
const peer = { address: "127.0.0.1", port: 40000 };
const parse = (answer) => parseIdentAnswer(answer, local.port, peer.port);

async function userFrom(respond) {
  await using server = await mockIdentServer(respond);
  return await lookupIdent(local, peer, server.port);
}

Deno.test({
  name: "the query names both ports and leaves from the address that the client dialled",
  ignore: Deno.build.os !== "linux", // Elsewhere loopback has one address.
  async fn() {
    await using server = await mockIdentServer(identifiesAs("bob"));
    assert.equal(await lookupIdent({ ...local, address: "127.0.0.5" }, peer, server.port), "bob");
    assert.deepEqual(server.queries, [{ from: "127.0.0.5", text: "40000 , 6667\r\n" }]);
  },
});

Deno.test("an answer counts without a hang-up, or without a line end", async () => {
  assert.equal(await userFrom((ports, s) => s.write(`${ports}:USERID:UNIX:bob\n`)), "bob");
  assert.equal(await userFrom((ports, s) => s.end(`${ports}:USERID:UNIX:bob`)), "bob");
});

Deno.test("a closed port, a hang-up, an endless line and a stall give no user", async () => {
  const closed = await mockIdentServer(() => {});
  await closed[Symbol.asyncDispose]();
  assert.equal(await lookupIdent(local, peer, closed.port), undefined);
  assert.equal(await userFrom((_, socket) => socket.destroy()), undefined);
  assert.equal(await userFrom(identifiesAs("a".repeat(5000))), undefined);
  assert.equal(await userFrom((ports, s) => s.write(`${ports}:USERID:UNIX:bo`)), undefined);
});

Deno.test("only a plain user name for the right ports is taken", () => {
  assert.equal(parse("40000,6667:userid:OTHER,UTF-8:www-data\r\nmore"), "www-data");
  assert.equal(parse(`40000,6667:USERID:UNIX:${"a".repeat(30)}`), "a".repeat(19));
  for (
    const user of ["", "%s%n", "a b", "a@b", "a!b", "a:b", "~a", "*", "a\0b", "\x1b[2J", "\xe9"]
  ) {
    assert.equal(parse(`40000 , 6667 : USERID : UNIX : ${user}`), undefined, user);
  }
  assert.equal(parse("40000 , 6667 : ERROR : NO-USER"), undefined);
  assert.equal(parse("6667 , 40000 : USERID : UNIX : bob"), undefined);
});

Deno.test("no answer yields a name that could break a user mask", () => {
  const start = fc.constantFrom("", "40000,6667:", "40000,6667:USERID:UNIX:");
  const noise = fc.oneof(fc.string(), fc.string({ unit: "binary-ascii" }));
  fc.assert(
    fc.property(start, noise, (a, b) => assert.match(parse(a + b) ?? "none", /^[\w.+-]{1,19}$/)),
    fuzzRuns(2000),
  );
});
