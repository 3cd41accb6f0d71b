// What becomes of a laptop and a phone when their account or the configuration changes.

import assert from "node:assert/strict";
import { until } from "../support/waiting.ts";
import { ALL_ON, device, leave, startWithPresence, userOf, withPresence } from "./support.ts";

async function twoDevices(server) {
  const [cy, laptop] = await server.joined("#c", "cy", await device(server, "ann@laptop"));
  return { cy, laptop, phone: await device(server, "ann@phone") };
}

Deno.test("a new password ends the other devices, and the channel sees nothing", async () => {
  await using server = await startWithPresence();
  const { cy, laptop, phone } = await twoDevices(server);
  await laptop.does("ACCOUNT PASSWORD sesame renewed").until("NOTICE ann :Password changed");
  await phone.until("ERROR *Password changed*");
  await leave(laptop);
  await cy.getsNothing();
  await server.restart();
  const back = await server.user("ann", { password: "ann@phone:renewed" });
  await back.until("JOIN :#c");
});

Deno.test("a password that an operator sets leaves a restored user in their channels", async () => {
  await using server = await startWithPresence();
  await twoDevices(server);
  await server.restart();
  await (await server.operator("op")).does("NS SAPASSWD ann renewed");
  const back = await server.user("ann", { password: "ann:renewed" });
  await back.until("JOIN :#c");
});

Deno.test("a suspension ends all devices, with one QUIT", async () => {
  await using server = await startWithPresence();
  const { cy, laptop, phone } = await twoDevices(server);
  await (await server.operator("op")).does("NS SUSPEND ann");
  await Promise.all([laptop.until("ERROR *"), phone.until("ERROR *")]);
  await cy.gets(":ann!* QUIT *");
  await cy.getsNothing();
  assert.equal(userOf(server, "ann"), undefined);
});

Deno.test("after a reload turns the keys off, attached devices stay and no further one attaches", async () => {
  await using server = await startWithPresence();
  const { cy, laptop, phone } = await twoDevices(server);
  await server.reload(withPresence(""));
  await cy.does("PRIVMSG #c :both");
  await Promise.all([laptop.until("PRIVMSG #c :both"), phone.until("PRIVMSG #c :both")]);
  const third = await server.connect();
  await third.send("PASS ann:sesame", "NICK ann", "USER ann 0 * :Ann");
  await third.until("433 *");
  await Promise.all([leave(laptop), leave(phone)]);
  await cy.until(":ann!* QUIT *");
  await server.reload(withPresence(ALL_ON));
  await leave(await device(server, "ann"));
  await until(() => userOf(server, "ann")?.away === "Not connected");
});
