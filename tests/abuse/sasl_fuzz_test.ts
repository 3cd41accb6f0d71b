import assert from "node:assert/strict";
import * as fc from "fast-check";
import { toChunks } from "../../src/protocol/sasl.ts";
import { addAccount, saslClient } from "../accounts/support.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";
import { assertSound, play, startStage } from "./stage.ts";

const bytes = fc.uint8Array({ maxLength: 20 }).map((all) => String.fromCharCode(...all));
const field = fc.oneof(fc.constantFrom("al", "al", "AL", "", "__proto__", "x".repeat(700)), bytes);

/** Each is made from the server's latest challenge, so that SCRAM gets to its proof. */
const anyResponse = fc.tuple(field, field, field, fc.nat(3)).map(([a, b, c, form]) => (challenge) =>
  [
    `${a}\0${b}\0${c}`,
    `n,,n=${a},r=nonce${b}`,
    `c=biws,${/r=[^,]*/.exec(challenge)},p=${btoa(c)}`,
    a,
  ][form]
);

const anyStep = fc.oneof(
  { weight: 4, arbitrary: anyResponse.map((make) => (challenge) => toChunks(make(challenge))) },
  fc.constantFrom("PLAIN", "+", "*", "=", "A===", "\xff", "A".repeat(400), "A".repeat(401))
    .map((word) => () => [word]),
);

Deno.test("no SASL exchange without the password logs in, or causes a fault", async () => {
  await using server = await startStage();
  await addAccount(server, "al");
  const mechanism = fc.constantFrom("PLAIN", "EXTERNAL", "SCRAM-SHA-256", "SCRAM-SHA-256");
  const exchanges = fc.array(fc.tuple(mechanism, fc.array(anyStep, { maxLength: 4 })));
  let challenges = 0;
  const property = fc.asyncProperty(exchanges, async (exchanges) => {
    await using client = await saslClient(server);
    for (const [mechanism, steps] of exchanges) {
      await play(client, "AUTHENTICATE *", `AUTHENTICATE ${mechanism}`);
      let challenge = "";
      for (const step of steps) {
        const heard = await play(client, ...step(challenge).map((it) => `AUTHENTICATE ${it}`));
        assert.doesNotMatch(heard.join("\n"), / 90[03] /);
        challenge = atob(/^AUTHENTICATE (\w\S+)/.exec(heard[0])?.[1] ?? "");
        if (challenge) challenges++;
      }
    }
    assertSound(server);
  });
  await fc.assert(property, fuzzRuns(100));
  assert(challenges > 0);
});
