import assert from "node:assert/strict";
import { HANDOVER_MS } from "../../../src/link/inspircd/held_nicks.ts";
import { TestClock } from "../../support/clock.ts";
import { startServer } from "../../support/server.ts";
import { startHub } from "../network.ts";
import { linkServices, NICKSERV, SERVICES } from "./support.ts";

Deno.test("a held nick is kept until its time or its release, unknown to services", async () => {
  const clock = new TestClock();
  await using server = await startServer(SERVICES, { clock });
  const alice = await server.user("alice");
  const services = await linkServices(server);
  await services.does("SVSHOLD one 30 :Held", "SVSHOLD two 30 :Held", "SVSHOLD BotServ 30 :Held");
  await alice.does("NICK one", "NICK two", "PRIVMSG one :hello").gets("433 *", "433 *");
  await alice.drain();
  const bot = "UID 00AAAAAAB 1 BotServ h h u 0 1 +i :Bot";
  assert.deepEqual(await services.does("SVSHOLD one", bot), []);
  await alice.does("NICK one").gets("NICK :one");
  await clock.advance(31_000);
  await alice.does("NICK two").gets("NICK :two");
});

Deno.test("a hold or a forced nick waits for a user of another server to give way", async () => {
  const clock = new TestClock();
  await using hub = await startHub(SERVICES, { clock });
  const owner = await hub.user("owner");
  const services = await linkServices(hub);
  const leaf = await hub.link("one.test");
  for (const nick of ["held", "wanted", "kept"]) await leaf.introduce(nick);

  await services.does("SVSNICK held Guest12345", "SVSHOLD held 60 :Held");
  await leaf.until("SVSNICK held Guest1234");
  await leaf.does(":held NICK Guest1234").until("NICK held * enforcer services.test *");

  await services.does("SVSHOLD wanted 60 :Held", "SVSNICK owner wanted");
  await leaf.does(":wanted QUIT");
  await owner.gets("NICK :wanted");

  await services.does("SVSNICK wanted kept");
  await clock.advance(HANDOVER_MS + 1000);
  await leaf.does(":kept QUIT");
  await owner.getsNothing();
  await services.does("SVSNICK wanted held");
  await owner.gets("NICK :held");
});

Deno.test("only services force a JOIN or a PART, and no JOIN passes a ban", async () => {
  await using hub = await startHub(SERVICES);
  const [bob, alice] = await hub.users("bob", "alice");
  await bob.does("JOIN #closed", "MODE #closed +b alice");
  const services = await linkServices(hub);
  await services.does(`:${NICKSERV} SVSJOIN alice #closed`);
  await alice.gets("474 alice #closed *");
  await services.does(`:${NICKSERV} SVSJOIN alice #open`);
  await alice.gets("JOIN :#open", "353 *", "366 *");
  await services.until("FJOIN #open *");

  const other = await hub.link("one.test", { capab: "ENCAP" });
  await other.does("ENCAP alice SVSJOIN #trap", "ENCAP alice SVSPART #open");
  await alice.getsNothing();
  await services.does(`:${NICKSERV} SVSPART alice #open :Out you go`);
  await alice.gets("PART #open :Out you go");
  await services.until("PART #open *");
});
