import type { Page } from "playwright-core";
import { launchChromium, Visitor } from "../../../tests/interop/support/browser.ts";
import { freePort } from "../../../tests/interop/support/peer.ts";
import { percentile } from "../load/percentile.ts";
import { arrivals, joinRooms, register } from "../load/populate.ts";
import { type Contestant, counted, type Scale, type Scenario } from "../scenario.ts";
import type { Trial } from "../trial.ts";
import { HISTORY_ON } from "./conversations.ts";

const CHANNEL = "#c";
const SPEAKERS = 20;
const LINES_A_SECOND = 10;
const TYPED = "@u1 and @u19 should read https://example.org/ :piz before we meet in #c tomorrow. ";

const TEXTS = [
  "short",
  "a line with \x02bold\x02 and \x034colour\x03, and a link to https://example.org/a/page",
  "a long one, which wraps: ".repeat(8),
];

/** The web client in Chromium, in one large channel. */
export function browser(scale: Scale): Scenario {
  const reading = (lines: number, members: number): Contestant => ({
    name: `${counted(lines)} lines, ${counted(members)} members`,
    program: "denircd",
    run: (trial) => measure(trial, lines, members),
  });
  return {
    description:
      "In Chromium, the web client scrolls up until it holds a channel's whole history, " +
      `scrolls through the members, and types, while ${LINES_A_SECOND} lines a second arrive. ` +
      "The browser reports only tasks of 50 ms or more; 0 means that there was none.",
    contestants: [
      reading(scale(10_000), scale(2000)),
      { ...reading(scale(1000), scale(200)), baseline: true },
    ],
  };
}

async function measure(trial: Trial, lines: number, size: number): Promise<void> {
  const { fleet, figures } = trial;
  const webPort = freePort();
  const door = await trial.start(`${HISTORY_ON}\n[Web]\nPorts = ${webPort}`);
  const members = await register(fleet, arrivals(door, size));
  const speakers = members.slice(0, SPEAKERS);
  const say = (index: number) =>
    speakers[(index >> 1) % speakers.length]!
      .ask(`PRIVMSG ${CHANNEL} :${index} ${TEXTS[index % TEXTS.length]}\r\nPING :said`, / PONG /);
  await joinRooms([{ channel: CHANNEL, members: speakers }]);
  for (let index = 0; index < lines; index++) await say(index);
  await joinRooms([{ channel: CHANNEL, members: members.slice(SPEAKERS) }]);

  await using chromium = await launchChromium();
  const visitor = await Visitor.open(chromium, `http://127.0.0.1:${webPort}/${CHANNEL}`);
  const { page } = visitor;
  await visitor.enter("Guest", "reader");
  await page.getByRole("button", { name: `Members: ${size + 1}` }).waitFor();
  await page.locator(".message").first().waitFor();

  let next = lines;
  const talking = setInterval(() => say(next++).catch(() => {}), 1000 / LINES_A_SECOND);
  using _talk = { [Symbol.dispose]: () => clearInterval(talking) };
  async function phase(name: string, work: () => Promise<unknown>): Promise<void> {
    const { tasks, frames } = await watch(page, work);
    figures[`${name}: longest task (ms)`] = Math.max(0, ...tasks);
    figures[`${name}: p99 frame (ms)`] = percentile(frames, 99);
  }
  await phase(
    "history",
    () => scroll(page, ".scroller", -600, "document.querySelector('.beginning')"),
  );
  await visitor.message("0 short").first().waitFor();
  await visitor.box.press("Escape");
  const isAtEnd = "list.scrollTop + list.clientHeight >= list.scrollHeight - 1";
  await phase("members", () => scroll(page, ".members", 300, isAtEnd));
  await phase("typing", async () => {
    await visitor.box.pressSequentially(TYPED.repeat(2), { delay: 20 });
    await visitor.box.press("Enter");
    await visitor.message("before we meet").waitFor();
  });
  if (visitor.faults.length) throw new Error(visitor.faults.join("\n"));
}

/** Scrolls an element by some pixels in each frame, until a condition on the page holds. */
function scroll(page: Page, selector: string, pixels: number, until: string): Promise<unknown> {
  return page.evaluate(`(async (list) => {
    do {
      list.scrollTop += ${pixels};
      await new Promise(requestAnimationFrame);
    } while (!(${until}));
  })(document.querySelector("${selector}"))`);
}

/** The long tasks, and the times between frames, while some work is done. */
async function watch(page: Page, work: () => Promise<unknown>) {
  const watcher = await page.evaluateHandle(`(() => {
    const [tasks, frames] = [[], []];
    const note = (entries) => tasks.push(...entries.map(({ duration }) => duration));
    const observer = new PerformanceObserver((list) => note(list.getEntries()));
    observer.observe({ type: "longtask" });
    let last = performance.now();
    let request = requestAnimationFrame(function onFrame() {
      frames.push(-last + (last = performance.now()));
      request = requestAnimationFrame(onFrame);
    });
    return { end() {
      note(observer.takeRecords());
      observer.disconnect();
      cancelAnimationFrame(request);
      return { tasks, frames };
    } };
  })()`);
  await work();
  return await watcher.evaluate((it) =>
    (it as { end(): Record<"tasks" | "frames", number[]> }).end()
  );
}
