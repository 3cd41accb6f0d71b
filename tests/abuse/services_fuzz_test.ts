import assert from "node:assert/strict";
import * as fc from "fast-check";
import { SERVICES_COMMANDS } from "../../src/link/inspircd/decode.ts";
import { linkServices, NICKSERV, SERVICES, startPlain } from "../link/inspircd/support.ts";
import { serverCount } from "../link/network.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";
import { startServer } from "../support/server.ts";
import { eventually } from "../support/waiting.ts";
import { AWKWARD } from "./words.ts";

/** USER and CLIENT stand for the ids of a user, and of a client in a SASL exchange. */
const SHAPES = [
  "UID 00AAAAAAB 1 BotServ h h u 0 1 +i :Bot",
  "UID 00AAAAAAC 1 alice h h u 0 1 +i :Bot",
  `FJOIN #c 1 +ntk key :o,${NICKSERV}`,
  "FJOIN #new 1 +P :",
  "FMODE #c 1 +ovbl USER USER x 5",
  "FTOPIC #c 1 who :text",
  "KICK #c USER :why",
  "KILL USER :why",
  "MODE USER +oi",
  "SVSNICK USER other 1",
  "SVSNICK USER NickServ 1",
  "SVSHOLD alice 5 :Held",
  "SVSHOLD other 5 :Held",
  "SVSHOLD other",
  "SVSJOIN USER #new",
  "SVSPART USER #c :why",
  "PONG 00A USER,78",
  "MODE USER +x",
  "NICK alice 1",
  "CHGHOST CLIENT v.example",
  "CHGIDENT USER name",
  "METADATA USER accountname :alice",
  "METADATA CLIENT accountname :alice",
  "METADATA * saslmechlist :PLAIN",
  `ENCAP * SASL ${NICKSERV} CLIENT D S`,
  `ENCAP * SASL ${NICKSERV} CLIENT C eA==`,
  "ADDLINE G u@h who 1 60 :why",
  "SERVER jupe.test * 1 00B :Juped",
  "SQUIT 00B :why",
  "PUSH USER ::services.test 372 alice :text",
  "PRIVMSG @#c :text",
  "INVITE USER #c",
];

const word = fc.constantFrom(...AWKWARD, "USER", "CLIENT", NICKSERV, "00A", "0DN", "#c", "+", "");
const mutated = fc.tuple(fc.constantFrom(...SHAPES), fc.nat(14), word)
  .map(([shape, at, put]) => shape.split(" ").map((it, i) => i && i === at ? put : it).join(" "));
const random = fc.tuple(fc.constantFrom(...SERVICES_COMMANDS.keys()), fc.array(word))
  .map((words) => words.flat().join(" "));
const source = fc.constantFrom("", "", `:${NICKSERV} `, `:${NICKSERV} `, ":00B ", ":USER ");
const line = fc.tuple(source, fc.oneof(mutated, random)).map((parts) => parts.join(""));

Deno.test("no line in InspIRCd's protocol causes a fault, or outlasts its link", async () => {
  const property = fc.asyncProperty(
    fc.array(line, { minLength: 60, maxLength: 90 }),
    async (all) => {
      // The server fails the test at its stop if a guard has caught an exception.
      await using server = await startServer(`${SERVICES}[Options]\nAllowRemoteOper = yes`);
      await (await server.user("alice")).does("JOIN #c");
      const services = await linkServices(server);
      const [, user] = / UID (\w+)/.exec(services.burst.join());
      const client = await startPlain(await server.connect(), services);
      const lines = all.map((it) => it.replaceAll("USER", user).replaceAll("CLIENT", client));
      await services.send(...lines, "SQUIT 00A :Done");
      await eventually(() => assert.equal(serverCount(server), 1));
      const { users, channels } = server.daemon.live.network();
      for (const { server } of users.values()) assert.equal(server, 1);
      for (const { members } of channels.values()) {
        assert(
          [...members.keys()].every((id) => users.has(id)),
        );
      }
    },
  );
  await fc.assert(property, fuzzRuns(30));
});
