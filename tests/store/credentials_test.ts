import assert from "node:assert/strict";
import { fromText } from "../../src/protocol/bytes.ts";
import { Hasher } from "../../src/store/credentials.ts";

Deno.test("hashes are salted, and passwords prepared as SCRAM clients do", async () => {
  const hasher = new Hasher("secret", () => 4096);
  const verdict = async (set, given) =>
    hasher.verify(await hasher.hash(fromText(set)), fromText(given));
  assert.notEqual((await hasher.hash("same")).storedKey, (await hasher.hash("same")).storedKey);
  assert.equal(await verdict("cafe\u0301", "caf\u00e9"), "right");
  assert.equal(await verdict("a\u00a0b\u00adc", "a bc"), "right");
  assert.equal(await verdict("\u{1f600}\u0007", "\u{1f600}\u0007"), "right");
  assert.equal(await verdict("\u00ad\u00ad", ""), "wrong");
  assert.equal(await hasher.verify(await hasher.hash("\xff"), "\xfe"), "wrong");
});

Deno.test("an address with many passwords to check doesn't hold up another", async () => {
  const hasher = new Hasher("secret", () => 1);
  const done = [];
  const clients = [...Array(40 * navigator.hardwareConcurrency).fill("crowd"), "single"];
  await Promise.all(clients.map((it) => hasher.hash("pw", it).then(() => done.push(it))));
  assert(done.indexOf("single") < done.length / 2);
});
