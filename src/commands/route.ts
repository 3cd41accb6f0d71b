import { LabeledResponse } from "../delivery/labeled_response.ts";
import { type ByteString, isUtf8 } from "../protocol/bytes.ts";
import { Failure } from "../protocol/failure.ts";
import { sameName, upperCase } from "../protocol/fold_case.ts";
import { LIMITS } from "../protocol/limits.ts";
import { splitUserMask } from "../protocol/masks.ts";
import type { Message } from "../protocol/message.ts";
import * as errors from "../protocol/numerics/errors.ts";
import type { Numeric } from "../protocol/numerics/numeric.ts";
import { fitsLimits, parseMessage } from "../protocol/parse_message.ts";
import { disconnect } from "../sessions/disconnect.ts";
import type { Session } from "../sessions/session.ts";
import { findUser } from "../state/network.ts";
import { type Command, refuseUse, type Result } from "./command.ts";
import type { Context, EarlyContext } from "./context.ts";
import type { Ircd } from "./ircd.ts";
import { localContext } from "./local_context.ts";
import { addToBatch, spoilBatch } from "./messages/batch.ts";
import { paceCommand } from "./pace.ts";
import { runQuery } from "./run_query.ts";
import { fail } from "./standard_replies.ts";

export const MAX_LABEL_BYTES = 64;

const NOT_UTF8 = new Failure("INVALID_UTF8", "This server takes only UTF-8");
/** `UTF8Only` lets these pass, so that a client can always leave and any server can link. */
const IN_ANY_ENCODING = ["QUIT", "PASS", "SERVER"];

/** Runs one line of a local client. A handler that throws costs that command, and nothing else. */
export function route(ircd: Ircd, session: Session, line: ByteString): Result {
  const message = parseMessage(session.charset ? session.charset.toUtf8(line) : line);
  const response = message?.tags && labeledResponse(ircd, session, message);
  const context = localContext(ircd, session, message?.tags, response);
  const onFault = (error: unknown): void => {
    ircd.reportFault(error);
    context.reply(errors.commandFailed(message?.command ?? "*"));
  };
  try {
    const pending = dispatch(context, line, message);
    if (pending) return pending.catch(onFault).then(() => response?.finish());
  } catch (error) {
    onFault(error);
  }
  response?.finish();
}

function labeledResponse(
  ircd: Ircd,
  session: Session,
  message: Message,
): LabeledResponse | undefined {
  const label = message.tags?.get("label");
  const wanted = session.has("labeled-response") && session.has("batch");
  if (!wanted || !label || label.length > MAX_LABEL_BYTES) return undefined;
  return new LabeledResponse(label, ircd.config.global.name, (line) => {
    // Nothing follows the ERROR with which a connection ends.
    if (!session.closed) session.write(line);
  });
}

function dispatch(context: EarlyContext, line: ByteString, message: Message | undefined): Result {
  const { ircd, session, user, reply } = context;
  const refusal = refuseLine(ircd, line, message);
  if (refusal) {
    reply(refusal);
    return spoilBatch(context);
  }
  if (!message) return;
  if (context.config.options.utf8Only && !isUtf8(line)) {
    const name = upperCase(message.command);
    if (!IN_ANY_ENCODING.includes(name)) {
      fail(context, ircd.commands.has(name) ? name : "*", NOT_UTF8);
      return spoilBatch(context);
    }
  }
  if (user && message.source !== undefined) {
    const { nick } = splitUserMask(message.source);
    if (!sameName(nick, user.nick)) return refusePrefix(context, nick);
  }
  if (message.tags?.has("batch") && (session.batch || session.has("draft/multiline"))) {
    return addToBatch(context, message);
  }

  const { commands } = ircd;
  const command = commands.get(message.command) ?? commands.get(upperCase(message.command));
  if (command) return run(context, command, message.params, line.length);
  // Before registration a port scanner learns nothing from a guess.
  if (user) reply(errors.unknownCommand(message.command));
}

function refuseLine({ commands }: Ircd, line: ByteString, message?: Message): Numeric | undefined {
  if (!fitsLimits(line, LIMITS.clientTags, LIMITS.line)) {
    const allowed = commands.get(upperCase(message?.command ?? ""))?.maxLine ?? 0;
    if (!fitsLimits(line, LIMITS.clientTags, allowed)) return errors.inputTooLong();
  }
  return line.includes("\0") ? errors.nulInLine() : undefined;
}

function run(
  context: EarlyContext,
  command: Command,
  params: readonly ByteString[],
  bytes: number,
): Result {
  const { ircd, user, reply } = context;
  const refusal = user || command.from === "any connection"
    ? refuseUse(context, command, params)
    : errors.notRegistered();
  // As in ngIRCd, a command that is open to all is counted even in a form that takes a privilege.
  const isCounted = !refusal ||
    (command.privilegeFor && refusal.command === errors.noPrivileges().command);
  if (isCounted) ircd.usage.count(command.name, "local", bytes);
  if (refusal) return command.silent ? undefined : reply(refusal);
  if (command.penalty) paceCommand(context, command, params);
  return command.from === "any user"
    ? runQuery(context as Context, command, params)
    : command.run(context as Context, params);
}

/** Another user's nick ends the connection; an unknown one costs only the line. */
function refusePrefix({ ircd, session, network, send }: EarlyContext, nick: ByteString): void {
  if (findUser(network(), nick)) disconnect(ircd, session, "Spoofed prefix");
  else send({ command: "ERROR", params: [`Invalid prefix "${nick}"`] });
}
