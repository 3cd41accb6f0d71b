import assert from "node:assert/strict";
import { column } from "../store/support.ts";
import { loggedIn, runDenircd, startWithAccounts } from "./support.ts";

Deno.test("accounts are managed, and backed up, beside the running daemon", async () => {
  await using server = await startWithAccounts();
  const run = (call, input) => runDenircd([...call.split(" "), "-f", server.configPath], input);

  assert.equal(await run("account add Ann", "sesame\r\nignored"), "0 Added the account Ann");
  assert.match(await run("account add ann", "sesame"), /^1 .*already exists/);
  assert.match(await run("account add 1a", "sesame"), /^1 .*valid nick/);
  assert.match(await run("account add bob", ""), /^1 .*at least 3 bytes/);
  assert.match(await run("account rename ann"), /^2 .*"account add NAME" or/);
  assert.match(await run("account list"), /^0 Ann\t20\S+$/);

  const first = await loggedIn(server, "ann");
  assert.match(await run("account passwd ann", "renewed"), /^0 /);
  await first.until("ERROR *Password changed*");

  const [backup, copy] = [`${server.folder}/backup.db`, `${server.folder}/copy.db`];
  assert.match(await run(`backup ${backup}`), /^0 Wrote /);
  assert.match(await run(`storage copy ${backup} ${copy}`), /^0 Copied .*accounts: 1 of 1/s);
  assert.deepEqual(await column(copy, "SELECT name FROM accounts"), ["Ann"]);

  const second = await loggedIn(server, "ann", "ann", "renewed");
  assert.match(await run("account remove ann"), /^0 /);
  await second.gets("901 *");
  assert.match(await run("account remove ann"), /^1 .*no account "ann"/);
});
