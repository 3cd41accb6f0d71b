import type { Message } from "../../protocol/message.ts";
import { hasChannelPrefix } from "../../protocol/names.ts";
import { nickOf } from "../state/line.ts";
import { stripFormatting } from "./formatting.ts";
import { fragmentOf } from "./route.ts";

/**
 * The notification for a message, the same from the page and from a push. Its tag is the message's
 * id, so that one which comes both ways shows once. Its data is the fragment to open.
 */
export function describeMessage({ tags, source = "", params }: Message, displayName?: string) {
  const [target = "", text = ""] = params;
  const nick = nickOf(source);
  const name = displayName ? `${displayName} (${nick})` : nick;
  const isInChannel = hasChannelPrefix(target);
  return {
    title: isInChannel ? `${name} in ${target}` : name,
    options: {
      body: stripFormatting(text).replace("\x01ACTION", nick).replaceAll("\x01", ""),
      tag: tags?.get("msgid"),
      icon: "icon-192.png",
      data: fragmentOf(isInChannel ? target : nick),
    },
  };
}
