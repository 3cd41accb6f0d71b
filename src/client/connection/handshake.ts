import { fromText } from "../../protocol/bytes.ts";
import { toChunks } from "../../protocol/sasl.ts";
import { isRefusal, type Line, parseTokens } from "../state/line.ts";
import type { ChatState } from "../state/model.ts";
import { firstOffered } from "../state/queries.ts";
import { type Connection, Refusal } from "./connection.ts";

/** Who is entering. Without a `secret`, a password or a device's token, it is a guest. */
export interface Credentials {
  readonly nick: string;
  readonly secret?: string | undefined;
  /** The password of the whole server, where it has one. */
  readonly serverPassword?: string | undefined;
}

/** The capabilities that a profile may go by, the better first. */
export const METADATA = ["draft/metadata-3", "draft/metadata-2"];

/** The capabilities that push may go by. */
export const WEBPUSH = ["draft/webpush", "soju.im/webpush"];

/** What the client asks for if it is offered. Of each inner list it takes the first. */
const WANTED = [
  ...`account-notify account-tag away-notify batch chghost draft/account-registration
    draft/chathistory draft/event-playback draft/extended-isupport draft/message-redaction
    draft/multiline draft/persistence draft/read-marker draft/relaymsg echo-message extended-join
    labeled-response message-tags multi-prefix sasl server-time standard-replies userhost-in-names`
    .split(/\s+/).map((name) => [name]),
  METADATA,
  WEBPUSH,
];

const SPARE_SUFFIXES = [..."_23456789"];

/** Requests those of the offered capabilities that the client wants. */
export function requestCapabilities(connection: Connection, state: ChatState, line?: Line): void {
  const isNew = (name: string) =>
    !line || parseTokens(line.params.at(-1)!).some(([added]) => added === name);
  const names = WANTED.flatMap((choices) => firstOffered(state, choices) ?? []).filter(isNew);
  if (names.length) connection.send("CAP", "REQ", names.join(" "));
}

/** The first step of every connection: it learns what the server offers. */
export async function negotiate(connection: Connection, state: () => ChatState): Promise<void> {
  connection.send("CAP", "LS", "302");
  await connection.next(({ command, params }) => command === "CAP" && params.length === 3);
  requestCapabilities(connection, state());
  await connection.next(({ command }) => command === "CAP");
}

/** Logs in with SASL PLAIN, the one mechanism that takes a token as well as a password. */
export async function logIn(connection: Connection, name: string, secret: string): Promise<void> {
  connection.send("AUTHENTICATE", "PLAIN");
  await expect(connection, "AUTHENTICATE");
  for (const chunk of toChunks(fromText(`\0${name}\0${secret}`))) {
    connection.send("AUTHENTICATE", chunk);
  }
  await expect(connection, "903");
}

/**
 * Takes a nick, and waits for the end of the welcome. With `takesSpare`, it tries similar nicks if
 * that one is in use: after a lost connection, that connection usually still holds it.
 */
export async function introduce(
  connection: Connection,
  { nick, serverPassword }: Credentials,
  takesSpare: boolean,
): Promise<void> {
  const spares = takesSpare ? SPARE_SUFFIXES.map((it) => nick.slice(0, 8) + it) : [];
  if (takesSpare && nick.length > 8) spares.unshift(`${nick}_`);
  if (serverPassword) connection.send("PASS", serverPassword);
  connection.send("NICK", nick);
  connection.send("USER", nick.replace(/\W/g, "_").slice(0, 9), "0", "*", nick);
  connection.send("CAP", "END");
  for (;;) {
    const line = await connection.next((it) => it.command === "001" || isRefusal(it));
    if (line.command === "001") break;
    const spare = ["432", "433"].includes(line.command) && spares.shift();
    if (!spare) throw Refusal.of(line);
    connection.send("NICK", spare);
  }
  // The answer comes after all that the server sends unasked: 005, read markers, channels.
  await connection.request({ words: ["PING", "welcome"] });
}

async function expect(connection: Connection, command: string): Promise<void> {
  const line = await connection.next((it) => it.command === command || isRefusal(it));
  if (line.command !== command) throw Refusal.of(line);
}
