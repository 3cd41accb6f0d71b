// The menus and settings of the web client in Chromium.
import assert from "node:assert/strict";
import { once } from "node:events";
import { fromText, toText } from "../../src/protocol/bytes.ts";
import { mockMailServer } from "../accounts/mock_mail_server.ts";
import { pushSection, startPushService } from "../push/support.ts";
import { eventually, until } from "../support/waiting.ts";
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
  await until(() => phone.page.evaluate(() => localStorage["/session"].includes("token")));
  await phone.press("Settings");
  await phone.page.locator("small", { hasText: "This device" }).waitFor();
  await phone.press("Log out");
  await phone.enter("Log in", "ann", "a third password");
});

Deno.test("a mention notifies while the page is open, and by push when it is closed", async () => {
  await using service = startPushService();
  await using scene = await stage((folder) =>
    `${COMMUNITY}${pushSection(folder)}[Accounts]\nAlwaysOn = opt-out`
  );
  const bob = await scene.client("bob");
  const [, vapid] = /VAPID=(\S+)/.exec((await bob.does("JOIN #c", "VERSION")).join("\n"));
  const ann = await scene.visit("#c", { permissions: ["notifications"] });
  const { page } = ann;
  await ann.enter("Register", "ann", PASSWORD);
  await bob.until("JOIN *");

  // The browser's own push service is never asked: the page gets an endpoint of the mock.
  const [endpoint, keys] = service.newDevice("x".repeat(600), vapid);
  await page.evaluate(({ endpoint, keys }) => {
    const toJSON = () => ({ keys: Object.fromEntries(keys.split(";").map((it) => it.split("="))) });
    PushManager.prototype.subscribe = ({ applicationServerKey }) => {
      globalThis.askedWith = applicationServerKey;
      return Promise.resolve({ endpoint, toJSON });
    };
  }, { endpoint, keys });
  await ann.say("/list");
  await ann.press("Settings");
  await page.getByRole("switch", { name: "Notifications" }).click();
  await eventually(async () => assert.equal(await page.evaluate("globalThis.askedWith"), vapid));

  // A page of the same origin that is not the client sees what the service worker shows.
  const observer = await page.context().newPage();
  await observer.goto(`${scene.url}icon.svg`);
  const shows = (...expected) =>
    eventually(async () => {
      const shown = await observer.evaluate(async () =>
        (await (await navigator.serviceWorker.ready).getNotifications())
          .map(({ title, body, data }) => `${title}: ${body} -> ${data}`)
      );
      assert.deepEqual(shown.sort(), expected);
    });
  await bob.does("PRIVMSG #c :not for her", "PRIVMSG #c :ann: \x02look");
  await shows("bob in #c: ann: look -> #c");

  await page.close();
  await eventually(async () => assert.match((await bob.does("WHOIS ann")).join(), / 301 /));
  await bob.does(fromText("PRIVMSG ann :grüß dich"));
  await until(() => service.requests.length > 0);
  const devTools = await observer.context().newCDPSession(observer);
  const registered = once(devTools, "ServiceWorker.workerRegistrationUpdated");
  await devTools.send("ServiceWorker.enable");
  const [{ registrations: [{ registrationId }] }] = await registered;
  const push = (data) =>
    devTools.send("ServiceWorker.deliverPushMessage", { origin: scene.url, registrationId, data });
  await push(toText(service.take()[0].replace(/^x+: /, "")));
  await shows("bob in #c: ann: look -> #c", "bob: grüß dich -> #@bob");
  await push(":irc.test MARKREAD #C timestamp=2030-01-01T00:00:00.000Z");
  await shows("bob: grüß dich -> #@bob");
});

Deno.test("display names stay text beside their nick, and avatars come only from here", async () => {
  await using scene = await stage();
  const name = "<x-evil>Ève</x-evil>";
  const eve = await scene.client("eve", "batch", "draft/metadata-2");
  await eve.does(
    `METADATA * SET display-name :${fromText(name)}`,
    "METADATA * SET avatar :https://tracker.example/uploads/k/a.png",
    "JOIN #c",
    "PRIVMSG #c :hello",
  );
  const ann = await scene.visit("#c");
  const { page } = ann;
  await ann.enter("Register", "ann", PASSWORD);
  await ann.message("hello").getByRole("button", { name: `${name} eve` }).waitFor();
  await page.locator(".member", { hasText: `${name} eve` }).click();
  await page.getByRole("heading", { name }).waitFor();
  assert.equal(await page.locator("x-evil, .avatar img").count(), 0);
  await ann.press("Close");

  await ann.press("Settings");
  await page.getByLabel("Display name").fill("Ann ✨");
  await ann.press("Save");
  const picture = new URL("../../src/client/public/icon-192.png", import.meta.url).pathname;
  await page.locator("dialog input[type=file]").setInputFiles(picture);
  await page.locator("dialog .avatar img").waitFor();

  const bob = await scene.visit("#c");
  await bob.enter("Guest", "bob");
  const avatar = bob.page.locator(".member", { hasText: "Ann ✨ ann" }).locator("img");
  await eventually(async () => assert.equal(await avatar.evaluate((it) => it.naturalWidth), 256));
});
