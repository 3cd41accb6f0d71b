import assert from "node:assert/strict";
import { fromText } from "../../src/protocol/bytes.ts";
import { Hasher, MAX_WAITING_HASHES } from "../../src/store/credentials.ts";

Deno.test("hashes are salted, and passwords normalised as SCRAM clients do", async () => {
  const hasher = new Hasher("secret", 4096);
  const credentials = await hasher.hash(fromText("cafe\u0301"));
  assert.notEqual((await hasher.hash(fromText("cafe\u0301"))).storedKey, credentials.storedKey);
  assert.equal(await hasher.verify(credentials, fromText("caf\u00e9")), true);
  assert.equal(await hasher.verify(await hasher.hash("\xff"), "\xfe"), false);
  assert.equal(await hasher.verify(credentials, ""), false);
});

Deno.test("the queue of hashes is bounded, and drains", async () => {
  const hasher = new Hasher("secret", 1);
  const results = await Promise.allSettled(Array.from({ length: 99 }, () => hasher.hash("pw")));
  assert.equal(results[MAX_WAITING_HASHES].status, "fulfilled");
  assert.match(results.at(-1).reason.message, /too many passwords/);
  assert.equal(await hasher.verify(await hasher.hash("pw"), "pw"), true);
});
