import assert from "node:assert/strict";
import { AddressLimit } from "../../src/commands/accounts/address_limit.ts";
import { TestClock } from "../support/clock.ts";
import { until } from "../support/waiting.ts";
import { addAccount, startWithAccounts } from "./support.ts";

Deno.test("a crowd from one address logs in at once, and keeps its nicks", async () => {
  const options = { hashIterations: 1 };
  await using server = await startWithAccounts("[Limits]\nMaxPenaltyTime = -1", options);
  const names = Array.from({ length: 200 }, (_, index) => `u${index}`);
  await Promise.all(names.map((name) => server.daemon.accounts.create(name, name, "sesame")));
  const clients = [];
  for (const _ of names) clients.push(await server.connect());
  await Promise.all(
    names.map((name, index) =>
      clients[index].does(`PASS ${name}:sesame`, `NICK ${name}`, "USER u 0 * :u")
        .gets("900 *", `001 ${name} *`)
    ),
  );
});

Deno.test("attempts that wait for the allowance are refused once others have used it up", async () => {
  const limit = new AddressLimit(3, 1000);
  const guess = () => limit.attempt("192.0.2.1", () => 0, () => Promise.resolve(), () => true);
  const attempts = await Promise.all(Array.from({ length: 50 }, guess));
  assert.equal(attempts.filter(Boolean).length, 3);
});

Deno.test("the wait for a login doesn't count against the time to register", async () => {
  const clock = new TestClock();
  await using server = await startWithAccounts("", { clock });
  await addAccount(server, "ann");
  const { accounts, sessions } = server.daemon;
  const [authenticate, queue] = [accounts.authenticate.bind(accounts), Promise.withResolvers()];
  accounts.authenticate = (...args) => queue.promise.then(() => authenticate(...args));
  const ann = await server.connect();
  await ann.send("CAP REQ sasl", "AUTHENTICATE PLAIN", `AUTHENTICATE ${btoa("\0ann\0sesame")}`);
  await until(() => [...sessions.all].some((it) => it.timeoutsPaused));
  clock.advance(300_000);
  queue.resolve();
  await ann.until("903 *");
  clock.advance(2000);
  await ann.does("CAP LIST").gets("CAP * LIST :sasl");
  clock.advance(30_000);
  await ann.until("ERROR *Timeout*");
});
