import type { Connection } from "../connection/connection.ts";
import { type Credentials, introduce } from "../connection/handshake.ts";
import type { Session } from "../connection/session.ts";
import { type Line, parseTokens } from "../state/line.ts";
import type { ChatState } from "../state/model.ts";
import { stripFormatting } from "../text/formatting.ts";
import type { Saved } from "./device.ts";

/** What a server lets people do about accounts, as its capabilities and 005 announce. */
export function accountTerms({ offered, isupport }: ChatState) {
  const registration = offered.get("draft/account-registration");
  const terms = new Map(parseTokens(registration ?? "", ","));
  const mechanisms = offered.get("sasl", "").split(",");
  return {
    canLogIn: mechanisms.includes("PLAIN"),
    canRegister: registration !== undefined,
    registersEarly: terms.has("before-connect"),
    needsEmail: terms.has("email-required"),
    /** A server that lets nobody register doesn't say, so there it is worth a try. */
    sendsMail: registration === undefined || terms.has("email-required") ||
      terms.has("denircd/email-optional"),
    admitsGuests: !isupport.has("draft/ACCOUNTREQUIRED"),
    /** Built-in accounts, which alone offer SCRAM, also have tokens and can change a password. */
    isBuiltIn: mechanisms.includes("SCRAM-SHA-256"),
  };
}

/** Learns what the server offers, without entering. */
export function probe(session: Session): Promise<void> {
  return session.visit(async (connection) => {
    if (!session.state.offered.has("draft/extended-isupport")) return;
    await connection.answerTo({ words: ["ISUPPORT"] });
  });
}

/** Makes an account, and says whether a code from an e-mail has to follow. */
export async function register(
  session: Session,
  credentials: Credentials,
  email: string,
): Promise<{ needsCode: boolean }> {
  const words = ["REGISTER", "*", email || "*", credentials.secret!];
  const lines = await withNick(session, credentials, (it) => it.request({ words }));
  return { needsCode: lines.some(({ params }) => params[0] === "VERIFICATION_REQUIRED") };
}

/** Completes a registration with the code from the e-mail. */
export async function verify(session: Session, who: Credentials, code: string): Promise<void> {
  const words = ["VERIFY", who.nick, code];
  await withNick(session, who, (connection) => connection.request({ words }), true);
}

/** Sends requests under a nick: on the present connection, or on one made for them. */
function withNick<T>(
  session: Session,
  { nick, serverPassword }: Credentials,
  work: (connection: Connection) => Promise<T>,
  takesSpare = false,
): Promise<T> {
  if (session.state.isOnline) return work(session.connection);
  return session.visit(async (connection) => {
    if (!accountTerms(session.state).registersEarly) {
      await introduce(connection, { nick, serverPassword }, takesSpare);
    } else {
      if (serverPassword) connection.send("PASS", serverPassword);
      await connection.request({ words: ["NICK", nick] });
    }
    return await work(connection);
  });
}

/** Has a code mailed to a new address of the account, for `verify`. Gives what NickServ says. */
export function setEmail(session: Session, address: string, password: string): Promise<string> {
  return askService(session, "NS", "SET", "EMAIL", address, password);
}

/** Tells NickServ or ChanServ something by its alias, and gives its answer, which is prose. */
export async function askService(session: Session, ...words: string[]): Promise<string> {
  const lines = await session.request(...words);
  return lines.filter(({ command }) => command === "NOTICE")
    .map(({ params }) => stripFormatting(params[1] ?? "")).join(" ");
}

/** Has a code mailed to an account's address. */
export async function sendResetCode(session: Session, name: string): Promise<void> {
  await session.visit((connection) => connection.request({ words: ["SENDPASS", name] }));
}

/** Sets a new password with the mailed code. */
export async function resetPassword(session: Session, who: Credentials, code: string) {
  const words = ["RESETPASS", who.nick, code, who.secret!];
  await session.visit((connection) => connection.request({ words }));
}

function notes(lines: readonly Line[], code: string): (readonly string[])[] {
  return lines.filter(({ command, params }) => command === "NOTE" && params[1] === code)
    .map(({ params }) => params.slice(2));
}

/** Gets a token with which this device logs in from now on. */
export async function addToken(session: Session, label: string): Promise<Saved["token"]> {
  const [added] = notes(await session.request("ACCOUNT", "ADDTOKEN", label), "TOKEN_ADDED");
  return added && { id: added[0]!, secret: added[1]! };
}

/** A device that can log in to the account. */
interface KnownDevice {
  readonly id: string;
  readonly label: string;
  readonly lastUsed: number;
}

/** The devices that hold a token of this account. */
export async function listDevices(session: Session): Promise<KnownDevice[]> {
  return notes(await session.request("ACCOUNT", "TOKENS"), "TOKEN")
    .map(([id = "", , used = "", , label = ""]) => ({ id, label, lastUsed: Date.parse(used) }));
}

/** Revokes a token, which also ends the connections that use it. */
export async function revokeToken(session: Session, id: string): Promise<void> {
  await session.request("ACCOUNT", "DELTOKEN", id);
}
