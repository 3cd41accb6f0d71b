import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { requirePeer } from "./peer.ts";

/** With these, Chromium reaches 127.0.0.1 and nothing else: no name resolves, and nothing updates. */
export const LOOPBACK_ONLY = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

/** The screens that the client is laid out for. */
export const DESKTOP = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 390, height: 780 }, isMobile: true, hasTouch: true };

/** Only a test that is failing waits this long. */
const PATIENCE_MS = 30_000;

/** Starts Debian's Chromium without a window. */
export function launchChromium(...flags: string[]): Promise<Browser> {
  const executablePath = requirePeer("chromium");
  return chromium.launch({ executablePath, args: [...LOOPBACK_ONLY, ...flags] });
}

/** One person's browser, with the steps that they take in the web client. */
export class Visitor {
  /** Exceptions, breaches of the Content-Security-Policy, and requests to another origin. */
  readonly faults: string[] = [];

  private constructor(readonly page: Page, origin: string) {
    page.on("pageerror", (error) => this.faults.push(error.stack ?? error.message));
    page.on("console", (message) => {
      if (/Content.Security.Policy/i.test(message.text())) this.faults.push(message.text());
    });
    page.on("request", (request) => {
      if (new URL(request.url()).origin !== origin) this.faults.push(`asked for ${request.url()}`);
    });
  }

  /** Opens an address in a profile of its own. */
  static async open(browser: Browser, url: string, options: BrowserContextOptions = DESKTOP) {
    const context = await browser.newContext({ locale: "en-GB", timezoneId: "UTC", ...options });
    context.setDefaultTimeout(PATIENCE_MS);
    const visitor = new Visitor(await context.newPage(), new URL(url).origin);
    await visitor.page.goto(url);
    return visitor;
  }

  /** The box for writing. */
  get box() {
    return this.page.locator(".composer textarea");
  }

  /** Clicks the button of this name: in the open dialog, if there is one. */
  async press(name: string | RegExp): Promise<void> {
    const dialog = this.page.getByRole("dialog");
    const scope = await dialog.count() ? dialog : this.page;
    await scope.getByRole("button", { name, exact: true }).first().click();
  }

  /** Fills in the page at the door, and waits until the server has let them in. */
  async enter(how: "Guest" | "Log in" | "Register", nick: string, password?: string) {
    const { page } = this;
    const name = page.getByLabel("Name", { exact: true });
    await name.waitFor();
    if (await page.locator(".segments").count()) await this.press(how);
    await name.fill(nick);
    if (password) await page.locator("[name=secret]").fill(password);
    await page.keyboard.press("Enter");
    await this.isOnline();
  }

  isOnline(): Promise<void> {
    return this.page.locator("[data-online=true]").waitFor({ state: "attached" });
  }

  /** Types a message, and sends it. */
  async say(text: string): Promise<void> {
    await this.box.fill(text);
    await this.page.getByRole("button", { name: "Send", exact: true }).click();
  }

  /** The message that holds a text. Waiting for it fails if there are two. */
  message(text: string) {
    const holding = this.page.locator(".text", { hasText: text });
    return this.page.locator(".message", { has: holding });
  }

  /** Uses one of the buttons that a message shows when it is chosen. */
  async actOn(text: string, button: string): Promise<void> {
    await this.message(text).focus();
    await this.message(text).locator(".tools").getByRole("button", { name: button }).click();
  }
}
