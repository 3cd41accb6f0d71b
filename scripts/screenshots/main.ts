/**
 * `deno task screenshot` draws the README's picture of the web client, and the app's icon. With a
 * folder as its argument it puts there a picture of every page instead, in each size and theme.
 */
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { DESKTOP, launchChromium, PHONE, Visitor } from "../../tests/interop/support/browser.ts";
import { freePort } from "../../tests/interop/support/peer.ts";
import { Fleet } from "../bench/load/fleet.ts";
import { ngircdLike, startDaemon } from "../bench/load/start_daemon.ts";
import { PROJECT_ROOT, runScript } from "../compile.ts";
import { Cast, sceneSettings, toPng } from "./scene.ts";

const PUBLIC = join(PROJECT_ROOT, "src", "client", "public");
const SHARP = { deviceScaleFactor: 1.5 };

await runScript(async () => {
  const [folder] = Deno.args;
  await using browser = await launchChromium();
  if (!folder) await drawIcon(browser);
  const webPort = freePort();
  const url = `http://127.0.0.1:${webPort}/`;
  const fromSource = ["run", "-A", join(PROJECT_ROOT, "main.ts"), "--nodaemon", "--config"];
  const program = { ...ngircdLike(""), command: [Deno.execPath(), ...fromSource] as const };
  await using daemon = await startDaemon(program, sceneSettings(webPort));
  using fleet = new Fleet();
  const cast = new Cast(fleet, daemon);
  await cast.gather();

  const desktop = await Visitor.open(browser, `${url}#lobby`, { ...DESKTOP, ...SHARP });
  await desktop.enter("Register", "alex", "scene-password");
  for (const channel of ["#gear", "#photos", "#trips"]) {
    await desktop.say(`/join ${channel}`);
    await desktop.page.getByRole("heading", { name: `Welcome to ${channel}` }).waitFor();
  }
  await cast.send("maya", "MODE #trips +o alex");
  await cast.talk(browser, url);
  await desktop.say("I do, and I'll bring it. Coffee is on me ☕");
  await desktop.actOn("Who is in", "👍");
  await desktop.box.click();

  const phone = await Visitor.open(browser, `${url}#trips`, { ...PHONE, ...SHARP });
  const shoot = async (visitor: Visitor, colorScheme: "light" | "dark") => {
    await visitor.page.emulateMedia({ colorScheme });
    await cast.send("lena", "@+typing=active TAGMSG #trips");
    return await visitor.page.screenshot({ animations: "disabled" });
  };
  /** Both screens side by side, the desktop in one theme and the phone in the other. */
  const pair = async (path: string, ...[one, other]: ("light" | "dark")[]) => {
    const pictures = [await shoot(desktop, one!), await shoot(phone, other!)];
    await Deno.writeFile(path, await toPng(browser, sideBySide(pictures), 1740, 840));
  };
  const both = async (name: string) => {
    if (!folder) return;
    await pair(join(folder, `${name}-1.png`), "light", "dark");
    await pair(join(folder, `${name}-2.png`), "dark", "light");
  };

  await phone.page.getByLabel("Name").waitFor();
  await desktop.press("Settings");
  await both("door");
  await desktop.press("Close");
  await phone.enter("Log in", "alex", "scene-password");
  await phone.page.getByAltText("ridge.png").waitFor();
  await phone.page.mouse.move(0, 0);
  if (!folder) return await pair(join(PROJECT_ROOT, "docs", "screenshot.png"), "light", "dark");
  await both("channel");
  await desktop.actOn("Count me in", "Reply");
  await desktop.box.pressSequentially("thanks @");
  await desktop.message("The ridge last").hover();
  await phone.press("Conversations");
  await both("writing");
  await desktop.page.locator(".member", { hasText: "kenji" }).click();
  await phone.page.getByRole("link", { name: "Browse channels" }).click();
  await both("person");
  await desktop.press("Close");
  await desktop.press("Channel settings");
  await phone.page.goBack();
  await phone.actOn("map of the east", "React");
  await both("dialogs");
  const faults = [...desktop.faults, ...phone.faults];
  if (faults.length) throw new Error(faults.join("\n"));
});

/** iOS and notifications take no SVG. */
async function drawIcon(browser: Browser): Promise<void> {
  const icon = await Deno.readTextFile(join(PUBLIC, "icon.svg"));
  await Deno.writeFile(join(PUBLIC, "icon-192.png"), await toPng(browser, icon, 192, 192));
}

function sideBySide(pictures: readonly Uint8Array[]): string {
  const places = [{ x: 20, y: 20, ...DESKTOP.viewport }, { x: 1330, y: 30, ...PHONE.viewport }];
  const images = places.map(({ x, y, width, height }, index) => {
    const box = `x="${x}" y="${y}" width="${width}" height="${height}" rx="${index ? 28 : 14}"`;
    const source = `data:image/png;base64,${pictures[index]!.toBase64()}`;
    return `<clipPath id="c${index}"><rect ${box}/></clipPath>
      <image ${box} href="${source}" clip-path="url(#c${index})"/>
      <rect ${box} fill="none" stroke="#8888" stroke-width="2"/>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1740 840">${images.join("")}</svg>`;
}
