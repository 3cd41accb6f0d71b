import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import type { Tags } from "../../protocol/message.ts";
import { clientOnlyTags } from "../../protocol/tags.ts";
import { holdsCtcp } from "../../rules/speaking.ts";
import type { Speech } from "../../state/event.ts";
import type { Result } from "../command.ts";
import type { Context } from "../context.ts";
import { fail } from "../standard_replies.ts";
import { fitLines } from "./fit_lines.ts";
import { say } from "./say.ts";

/** Sends a local user's message, of one line or of many. */
export function speak(context: Context, targets: ByteString, written: Speech): Result {
  const speech = fitLines(context, targets, written);
  if (speech instanceof Failure) return fail(context, "BATCH", speech);
  const { command } = speech;
  const { config, session } = context;
  if (config.options.scrubCTCP && holdsCtcp(speech)) return reportScrubbed(context, speech);
  if (command !== "TAGMSG") session.lastSpoke = session.lastHeard;
  return say(command === "NOTICE" ? { ...context, reply() {} } : context, targets, speech);
}

/** The tags of a command that go along with its message. */
export function relayedTags({ session, tags }: Context): Tags | undefined {
  return session.has("message-tags") ? clientOnlyTags(tags) : undefined;
}

/** ngIRCd drops it without a word, so only those who asked for standard replies are told. */
function reportScrubbed(context: Context, { command }: Speech): void {
  if (command === "NOTICE" || !context.session.has("standard-replies")) return;
  fail(context, command, new Failure("CTCP_BLOCKED", "This server relays no CTCP but ACTION"));
}
