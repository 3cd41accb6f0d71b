import assert from "node:assert/strict";
import { KnownAccounts } from "../../src/store/known_accounts.ts";

Deno.test("an account that is made or deleted between two pages of a load is not missed", async () => {
  const rows = Array.from({ length: 2500 }, (_, n) => ({ folded: `n${1000 + n}`, id: `id${n}` }));
  let meanwhile = () => {};
  const accounts = new KnownAccounts(({ values: [last, limit] }) => {
    if (last !== "") meanwhile();
    return Promise.resolve(rows.filter(({ folded }) => folded > last).slice(0, limit));
  });
  const removed = [];
  accounts.onRemoved((_, name) => removed.push(name));
  await accounts.loadOwners();
  assert.deepEqual([...accounts.knownNames()], rows.map(({ folded }) => folded));

  meanwhile = () => {
    accounts.applyNotice({ kind: "account_created", account: "new", folded: "ann" });
    accounts.applyNotice({ kind: "account_removed", account: "id0" });
  };
  await accounts.loadOwners();
  assert.deepEqual(["ann", "n1000"].map((it) => accounts.knownOwnerOf(it)), ["new", undefined]);
  assert.deepEqual(removed, ["n1000"]);
});
