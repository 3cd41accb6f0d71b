// The menus and settings of the web client in Chromium.
import assert from "node:assert/strict";
import { mockMailServer } from "../accounts/mock_mail_server.ts";
import { COMMUNITY, PASSWORD, stage } from "./support/web_client.ts";

Deno.test("the menus register a channel, give a rank, ban and lift the ban", async () => {
  await using scene = await stage();
  const ann = await scene.visit("#c");
  const { page } = ann;
  await ann.enter("Register", "ann", PASSWORD);
  await page.getByText("Welcome to #c").waitFor();
  const bob = await scene.client("bob");
  await bob.does("JOIN #c");
  await ann.press("Channel settings");
  await ann.press("Register");
  await page.getByText("Registered: this channel keeps").waitFor();
  await ann.press("Close");
  await page.locator(".member", { hasText: "bob" }).click();
  await page.getByRole("switch", { name: "Moderator" }).click();
  await bob.until("MODE #c +h bob");
  await ann.press("Ban");
  await page.getByLabel("Reason").fill("enough");
  await ann.press("Ban");
  await bob.until("KICK #c bob :enough");
  await bob.does("JOIN #c").until("474 *");
  await page.getByRole("dialog").waitFor({ state: "detached" });
  await ann.press("Channel settings");
  await ann.press("Lift");
  await page.getByRole("heading", { name: "Bans" }).waitFor({ state: "detached" });
  await bob.does("JOIN #c").until("366 *");

  const devTools = await page.context().newCDPSession(page);
  const { installabilityErrors } = await devTools.send("Page.getInstallabilityErrors");
  assert.deepEqual(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito"), []);
});

Deno.test("a forgotten password is reset by e-mail, which logs the other device out", async () => {
  using mail = mockMailServer();
  await using scene = await stage(`${COMMUNITY}\n${mail.section}`);
  async function fill({ page }, fields) {
    for (const [name, value] of Object.entries(fields)) await page.fill(`[name=${name}]`, value);
    await page.keyboard.press("Enter");
  }
  const laptop = await scene.visit("");
  await laptop.press("Register");
  await fill(laptop, { nick: "ann", secret: PASSWORD, email: "ann@mail.example" });
  await fill(laptop, { code: (await mail.next()).code });
  await laptop.page.getByText("Your e-mail address is confirmed").waitFor();

  const phone = await scene.visit("");
  await phone.press("Log in");
  await phone.press("Forgot your password?");
  await fill(phone, { nick: "ann" });
  await fill(phone, { code: (await mail.next()).code, secret: "a second password" });
  await phone.isOnline();
  await laptop.page.getByText("You have been logged out").waitFor();

  await phone.press("Settings");
  await phone.page.locator("summary", { hasText: "Change password" }).click();
  await phone.page.getByLabel("Present password").fill("a second password");
  await fill(phone, { secret: "a third password" });
  await phone.page.getByText("Your password is changed").waitFor();
  await phone.press("Settings");
  await phone.page.locator("small", { hasText: "This device" }).waitFor();
  await phone.press("Log out");
  await phone.enter("Log in", "ann", "a third password");
});
