import { reduce } from "../../delivery/announcement.ts";
import { spoken } from "../../delivery/render.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { hasAllCapabilities } from "../../protocol/capabilities.ts";
import { Failure } from "../../protocol/failure.ts";
import { upperCase } from "../../protocol/fold_case.ts";
import { splitWords } from "../../protocol/lists.ts";
import type { Speech } from "../../state/event.ts";
import { unavailable } from "../accounts/attempt_login.ts";
import type { Answer, Result, Service, ServiceCommand, ServiceContext } from "../command.ts";
import type { Context } from "../context.ts";
import type { ServiceTable } from "../feature.ts";
import { usePrivilege } from "../privileges.ts";
import { helpOn, namesOf, usageOf } from "./help.ts";
import { serviceNotice } from "./service.ts";

/** The seconds for which HELP, or a command that is unknown or refused, slows its sender. */
const PENALTY = 1;

const ONE_LINE = new Failure("INVALID_PARAMS", "Send each command as a message of one line");

/**
 * Takes a message to a built-in service. Nothing is committed, so it is never stored, logged or
 * passed on, and the sender's other sessions don't see it.
 */
export function sayToService(context: Context, service: ServiceTable, speech: Speech): Result {
  const { config, session, network, send } = context;
  echo(context, service, speech);
  // A NOTICE is never answered, and a CTCP is no command.
  if (speech.command === "NOTICE" || speech.command === "TAGMSG" || isCtcp(speech.text)) return;

  const tell = (text: ByteString): void => {
    if (session.closed) return;
    send(serviceNotice(config, service.nick, session.nickIn(network()), text));
  };
  const conclude = (answer: Answer): void => {
    if (answer instanceof Failure) session.throttle.penalize(PENALTY, config);
    if (answer) tell(answer instanceof Failure ? answer.text : answer);
  };
  if (speech.lines && speech.lines.length > 1) return conclude(ONE_LINE);
  const answer = run({ ...context, tell }, service, speech.text);
  return answer instanceof Promise ? answer.catch(unavailable).then(conclude) : conclude(answer);
}

function isCtcp(text: ByteString): boolean {
  return text.startsWith("\x01");
}

/** A client with echo-message shows what it sent only once that comes back. */
function echo(context: Context, { nick }: Service, speech: Speech): void {
  const { ircd, session, user, send } = context;
  if (speech.command === "SQUERY" || !session.has("echo-message")) return;
  const announcement = spoken(ircd.live.stamp(), user, nick, speech);
  if (hasAllCapabilities(session.capabilities, announcement.needs)) {
    send(...reduce(announcement, session.capabilities));
  }
}

function run(
  context: ServiceContext,
  service: ServiceTable,
  text: ByteString,
): Answer | Promise<Answer> {
  const [first = "", ...others] = splitWords(upperCase(text));
  if (first === "HELP") return help(context, service, others.join(" "));
  const named = (name: string) => service.commands.find((it) => namesOf(it).includes(name));
  const ofTwoWords = others.length > 0 ? named(`${first} ${others[0]}`) : undefined;
  const command = ofTwoWords ?? named(first);
  // A word such as SET is answered with the commands that begin with it.
  if (!command) return help(context, service, first);

  const params = readParams(text, ofTwoWords ? 2 : 1, command.params);
  if (!params) return new Failure("INVALID_PARAMS", `Syntax: ${usageOf(command)}`);
  const refusal = command.who.refuse(context, params);
  if (refusal) return refusal;
  const { privilege } = command.who;
  if (privilege) {
    usePrivilege(context, privilege, [service.nick, command.name, ...params.slice(0, 1)].join(" "));
  }
  if (command.penalty) context.session.throttle.penalize(command.penalty, context.config);
  return command.run(context, params);
}

function help(context: ServiceContext, service: ServiceTable, subject: ByteString): Answer {
  const lines = helpOn(service, subject, context.user);
  // The word is not repeated, since it may be a password that was sent without its command.
  if (!lines) {
    return new Failure("UNKNOWN_COMMAND", `Unknown command. Try /msg ${service.nick} HELP`);
  }
  context.session.throttle.penalize(PENALTY, context.config);
  lines.forEach(context.tell);
}

/** The parameters after a command's name, or undefined if there are too few or too many. */
function readParams(
  text: ByteString,
  wordsInName: number,
  { min, max, restIsText }: ServiceCommand["params"],
): ByteString[] | undefined {
  const words = [...text.matchAll(/[^ ]+/g)].slice(wordsInName);
  if (words.length < min || (words.length > max && !restIsText)) return undefined;
  const params = words.slice(0, max).map(([word]): ByteString => word);
  return words.length > max ? params.with(-1, text.slice(words[max - 1]!.index)) : params;
}
