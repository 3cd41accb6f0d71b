import type { ByteString } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { splitList } from "../../protocol/lists.ts";
import { splitUserMask } from "../../protocol/masks.ts";
import { CONCAT_TAG, joinLines, plainTexts } from "../../protocol/multiline.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { isRank } from "../../protocol/ranks.ts";
import { isRelayedName } from "../../protocol/relayed_names.ts";
import { clientOnlyTags } from "../../protocol/tags.ts";
import { holdsCtcp } from "../../rules/speaking.ts";
import type { Speech, SpeechCommand } from "../../state/event.ts";
import { type LinkCommand, linkCommand, type LinkContext } from "../command.ts";
import { findTarget } from "../converge/user_ids.ts";
import { TAG } from "../line_tags.ts";
import { LinkError } from "../link_error.ts";
import { ignore } from "../run_command.ts";
import { mayContact, reply } from "./replies.ts";
import { findShared } from "./shared_channels.ts";

const wallops = linkCommand({
  name: "WALLOPS",
  from: "authority",
  params: { min: 1, max: 1 },
  run: ({ source, commit }, [text]) => commit({ kind: "wallops", by: source.id, text }),
});

export const SPEECH_COMMANDS = [
  speechCommand("PRIVMSG", 2),
  speechCommand("NOTICE", 2),
  speechCommand("SQUERY", 2),
  speechCommand("TAGMSG", 1),
  wallops,
];

/** A message from a link. The sender's own server has checked that they may speak. */
function speechCommand(command: SpeechCommand, count: 1 | 2): LinkCommand {
  return linkCommand({
    name: command,
    from: "anyone",
    params: { min: count as 1, max: count },
    run(context, [targets, text = ""]) {
      const whole = wholeText(context, text);
      if (!whole || (context.host.config.options.scrubCTCP && holdsCtcp(whole))) return;
      const speech = { command, ...whole, clientTags: clientOnlyTags(context.tags) };
      for (const target of splitList(targets)) say(context, target, speech);
    },
  });
}

/** The text of a message, or undefined while more lines of a multiline message are to come. */
function wholeText(
  { link: { textLines }, tags }: LinkContext,
  text: ByteString,
): Pick<Speech, "text" | "lines"> | undefined {
  const position = tags?.get(TAG.line);
  if (position === undefined) return { text };
  if (textLines.push({ text, concat: tags!.has(CONCAT_TAG) }) > LIMITS.multilineLines) {
    throw new LinkError("Too many lines in one message");
  }
  if (position === "more") return undefined;
  const lines = textLines.splice(0);
  return plainTexts(lines).length ? { text: joinLines(lines), lines } : undefined;
}

function say(context: LinkContext, target: ByteString, speech: Speech): void {
  const { link, source: { id: by }, tags, network, commit } = context;
  const user = findTarget(
    network(),
    link,
    /[!@]/.test(target) ? splitUserMask(target).nick : target,
  );
  // The user has just quit. The sender will see that, and a refusal that names an id would only
  // confuse them.
  if (!user && link.dialect.converge && /^[=\d]/.test(target)) return;
  if (speech.command === "SQUERY" && !user?.service) {
    return reply(context, errors.noSuchNick(target));
  }
  if (user && !mayContact(context, user, speech.command)) return;
  if (user) return commit({ kind: "sayToUser", by, user: user.id, speech });
  const channel = findShared(context, target)?.key;
  if (channel) {
    const least = tags?.get(TAG.least);
    if (least !== undefined && !isRank(least)) return ignore(context, "unknown rank");
    const relayedName = tags?.get(TAG.relayed);
    if (relayedName === undefined) {
      return commit({ kind: "sayToChannel", by, channel, speech, least });
    }
    const isPlain = speech.command === "PRIVMSG" && !speech.lines && !least;
    if (!isPlain || !isRelayedName(relayedName)) return ignore(context, "invalid relayed message");
    return commit({ kind: "sayToChannel", by, channel, speech: { ...speech, relayedName } });
  }
  // `#a.b` may be a channel that has just emptied, so it counts as a mask of hosts only with the
  // tag.
  const isMask = target[0] === "$" || tags?.has(TAG.mask);
  if (isMask) commit({ kind: "sayToMask", by, mask: target, speech });
  else if (speech.command === "PRIVMSG") reply(context, errors.noSuchNick(target));
}
