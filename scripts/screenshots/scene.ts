import type { Browser } from "playwright-core";
import { fromText } from "../../src/protocol/bytes.ts";
import type { Door, Fleet } from "../bench/load/fleet.ts";
import type { LoadClient } from "../bench/load/load_client.ts";
import { join, registerOne } from "../bench/load/populate.ts";

/** The settings of the server in the pictures. */
export function sceneSettings(webPort: number): string {
  return `[Global]\nNetwork = Hillwalkers\n[Limits]\nMaxNickLength = 30\n[Web]\nPorts = ${webPort}
[Storage]\nDatabase = scene.db\n[Accounts]\nEnabled = yes\nMultiClient = yes\n[History]\nEnabled = yes
[Uploads]\nFolder = uploads`;
}

const LANDSCAPE = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 360 200">
<linearGradient id="sky" x2="0" y2="1"><stop stop-color="#7f8fe8"/><stop offset=".7" stop-color="#ffc9a3"/></linearGradient>
<rect width="360" height="200" fill="url(#sky)"/><circle cx="255" cy="92" r="24" fill="#fff3d6"/>
<path d="M0 130l60-52 38 30 52-58 70 72 50-22 90 44v56H0z" fill="#7a72bd"/>
<path d="M0 158l85-38 65 30 70-24 140 42v32H0z" fill="#4d4a94"/>
<path d="M0 184l120-22 110 18 130-14v34H0z" fill="#2b2c5e"/></svg>`;

/** Draws an SVG as a PNG. */
export async function toPng(browser: Browser, svg: string, width: number, height: number) {
  await using page = await browser.newPage({ viewport: { width, height } });
  await page.setContent(
    `<style>* { margin: 0; display: block } style { display: none }</style>${svg}`,
  );
  return await page.screenshot({ omitBackground: true });
}

/** The people of the pictures, who are ordinary IRC clients. */
export class Cast {
  readonly #clients = new Map<string, LoadClient>();

  constructor(private readonly fleet: Fleet, private readonly door: Door) {}

  async gather(): Promise<void> {
    const capabilities = "message-tags echo-message";
    for (const nick of ["maya", "tom", "ines", "kenji", "lena", "omar", "priya", "sam"]) {
      const client = await registerOne(this.fleet, { door: this.door, nick, capabilities });
      this.#clients.set(nick, client);
      for (const channel of ["#lobby", "#gear", "#photos", "#trips"]) await join(client, channel);
    }
    await this.send("maya", "TOPIC #trips :Next walk: the north ridge, Saturday at 8");
    await this.send("maya", "TOPIC #gear :Boots, maps and what to leave at home");
    await this.send("maya", "MODE #trips +hv tom ines");
    await this.send("omar", "AWAY :On a hill");
    await this.send("sam", "AWAY :Asleep");
  }

  async send(nick: string, line: string): Promise<void> {
    await this.#clients.get(nick)!.ask(`${fromText(line)}\r\nPING :done`, / PONG /);
  }

  /** Says something, and gives its message id. */
  async say(nick: string, target: string, text: string, replyTo?: string): Promise<string> {
    const line = `${replyTo ? `@+reply=${replyTo} ` : ""}PRIVMSG ${target} :${text}`;
    const echo = await this.#clients.get(nick)!.ask(
      fromText(line),
      RegExp(`:${nick}!\\S+ PRIVMSG`),
    );
    return /msgid=([^; ]+)/.exec(echo)![1]!;
  }

  async react(id: string, emoji: string, ...nicks: string[]): Promise<void> {
    for (const nick of nicks) {
      await this.send(nick, `@+reply=${id};+draft/react=${emoji} TAGMSG #trips`);
    }
  }

  /** The talk in #trips, with a picture that maya uploads. */
  async talk(browser: Browser, url: string): Promise<void> {
    await this.#clients.get("maya")!.ask("REGISTER * * scene-password", / 900 /);
    const uploaded = await fetch(`${url}uploads/`, {
      method: "POST",
      body: new Uint8Array(await toPng(browser, LANDSCAPE, 720, 400)),
      headers: {
        "Authorization": `Basic ${btoa("maya:scene-password")}`,
        "Content-Disposition": 'attachment; filename="ridge.png"',
      },
    });
    const question = await this.say(
      "tom",
      "#trips",
      "Who is in for Saturday? The forecast is \x02perfect\x02.",
    );
    await this.react(question, "👍", "maya", "ines", "kenji", "lena");
    const link = await uploaded.text();
    const picture = await this.say(
      "maya",
      "#trips",
      `The ridge last autumn, just after sunrise ${link}`,
    );
    await this.react(picture, "😍", "tom", "priya", "lena");
    await this.react(picture, "⛰️", "kenji");
    await this.say("ines", "#trips", "Count me in. I can take three in the car.", question);
    await this.say("ines", "#trips", "The packing list is in #gear");
    await this.say("kenji", "#trips", "@alex do you still have the map of the east side?");
    for (const text of ["Are poles worth it?", "Downhill, yes"]) {
      await this.say("lena", "#gear", text);
    }
    await this.say("priya", "alex", "Shall I bring your flask back on Saturday?");
  }
}
