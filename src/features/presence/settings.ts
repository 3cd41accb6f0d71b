import { unavailable } from "../../commands/accounts/attempt_login.ts";
import { asOwner, changeSetting } from "../../commands/accounts/own_account.ts";
import type { Answer } from "../../commands/command.ts";
import type { Context } from "../../commands/context.ts";
import { ACCOUNT_REQUIRED } from "../../commands/services/service.ts";
import { fail } from "../../commands/standard_replies.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { upperCase } from "../../protocol/fold_case.ts";
import type { Message } from "../../protocol/message.ts";
import type { Session } from "../../sessions/session.ts";
import type { AlwaysOn } from "./always_on/always_on.ts";
import { ALWAYS_ON } from "./always_on/policy.ts";
import { MULTI_CLIENT } from "./sharing.ts";

type Choice = "on" | "off" | undefined;

/** Ergo's users type `true` and `false`. */
const CHOICES = new Map<ByteString, Choice>([
  ...["ON", "TRUE", "YES"].map((word) => [word, "on"] as const),
  ...["OFF", "FALSE", "NO"].map((word) => [word, "off"] as const),
  ["DEFAULT", undefined],
]);

const NO_CHOICE = new Failure("INVALID_PARAMETERS", "Give ON, OFF or DEFAULT");
const NOT_OFFERED = new Failure("NOT_OFFERED", "This server doesn't offer that");

/** What an account chooses about its presence: by NickServ's SET, or by `draft/persistence`. */
export class PresenceSettings {
  constructor(private readonly alwaysOn: AlwaysOn | undefined) {}

  async setMultiClient(context: Context, word: ByteString): Promise<Answer> {
    if (!CHOICES.has(upperCase(word))) return NO_CHOICE;
    if (!context.config.accounts.multiClient) return NOT_OFFERED;
    const choice = CHOICES.get(upperCase(word));
    return await asOwner(context, async (owner) => {
      await changeSetting(owner, MULTI_CLIENT, choice);
      return `Further connections ${
        choice === "off" ? "need a nick of their own" : "share your nick"
      }`;
    });
  }

  async setAlwaysOn(context: Context, word: ByteString): Promise<Answer> {
    const { ircd, config, user } = context;
    if (!CHOICES.has(upperCase(word))) return NO_CHOICE;
    const { alwaysOn } = this;
    if (!alwaysOn || config.accounts.alwaysOn === "no") return NOT_OFFERED;
    return await asOwner(context, async (owner) => {
      await changeSetting(owner, ALWAYS_ON, CHOICES.get(upperCase(word)));
      const local = ircd.sessions.byUser.get(user.id);
      const home = local && await alwaysOn.followChoice(local);
      for (const session of ircd.sessions.of(user.id)) this.sendStatus(session, context);
      if (local?.staysOnline) return "You stay in your channels without a connection";
      if (alwaysOn.userOf(owner.own.id)) return "Another user of your account is the one who stays";
      if (home === undefined) return "You leave when your last connection ends";
      return `You stay online on ${home}. To move here, set ALWAYS-ON to OFF and then to ON`;
    });
  }

  /** PERSISTENCE. */
  async persistence(context: Context, params: readonly ByteString[]): Promise<void> {
    const [verb, word] = params.map(upperCase);
    const refuse = (failure: Failure): void => fail(context, "PERSISTENCE", failure);
    if (context.session.login?.id === undefined) return refuse(ACCOUNT_REQUIRED);
    const isSet = verb === "SET" && params.length === 2;
    if (!isSet && (verb !== "GET" || params.length !== 1)) {
      return refuse(new Failure(NO_CHOICE.code, "Give GET, or SET with ON, OFF or DEFAULT"));
    }
    const answer = isSet ? await this.setAlwaysOn(context, word!).catch(unavailable) : undefined;
    if (answer instanceof Failure) return refuse(answer);
    // A change has been told to all sessions that have the capability.
    if (!isSet || !context.session.has("draft/persistence")) context.send(status(context));
  }

  /** Tells a session with `draft/persistence` whether its user stays. */
  sendStatus(session: Session, context: Context): void {
    if (!session.has("draft/persistence") || session.login?.id === undefined) return;
    if (session === context.session) context.send(status(context));
    else session.write(status(context));
  }
}

function status({ ircd, config, session: { login }, user }: Context): Message {
  const chosen = login?.id === undefined ? undefined : login.settings.get(ALWAYS_ON);
  const effective = ircd.sessions.byUser.get(user.id)?.staysOnline ? "ON" : "OFF";
  const params = ["STATUS", upperCase(chosen ?? "default"), effective];
  return { source: config.global.name, command: "PERSISTENCE", params, bare: true };
}
