import { useMemo, useState } from "preact/hooks";
import { chat, dialog, report } from "../../browser/app.ts";
import { toggleReaction } from "../../chat/channels.ts";
import type { Entry, Person, Reaction } from "../../state/model.ts";
import { groupReactions } from "../../state/queries.ts";
import { EMOJI, isOnlyEmoji } from "../../text/emoji.ts";
import { stripFormatting } from "../../text/formatting.ts";
import { toSpans } from "../../text/spans.ts";
import { someNames, timeOfDay } from "../../text/words.ts";
import { EmojiPicker } from "../dialogs/emoji_picker.tsx";
import { PersonCard } from "../dialogs/person_card.tsx";
import { Avatar, hueOf, Name } from "../parts/avatar.tsx";
import { Confirm } from "../parts/dialog.tsx";
import { memo } from "../parts/hooks.ts";
import { IconButton } from "../parts/icon.tsx";
import { MessageText } from "../parts/rich_text.tsx";

interface Props {
  /** The name of the conversation. */
  place: string;
  entry: Entry;
  continues: boolean;
  person: Person;
  quoted: Entry | undefined;
  quotedName: string | undefined;
  reactions: readonly Reaction[] | undefined;
  canErase: boolean;
  fileHost: string | undefined;
  actions: { reply(entry: Entry): void; show(id: string): void };
}

const QUICK_REACTIONS = EMOJI.slice(0, 3);
const MAX_REACTIONS = 20;

/** Something that someone said. Its buttons exist only while it has the pointer or the focus. */
export const Message = memo((props: Props) => {
  const { place, entry, continues, person, quoted, reactions, canErase, fileHost, actions } = props;
  const { id, kind, nick, text, time, replyTo } = entry;
  const [isPointedAt, setPointedAt] = useState(false);
  const [hasFocus, setFocus] = useState(false);
  const spans = useMemo(() => toSpans(text), [text]);
  const who = { nick, person, fileHost };
  const tabIndex = hasFocus ? 0 : -1;

  const react = (emoji: string) => report(toggleReaction(chat, place, entry, emoji));
  const pick = () => dialog.value = <EmojiPicker onPick={react} />;
  const reply = () => actions.reply(entry);
  const erase = () =>
    dialog.value = (
      <Confirm
        title="Delete this message?"
        action="Delete"
        run={() => chat.request("REDACT", place, id)}
      >
        <blockquote>{stripFormatting(text)}</blockquote>
      </Confirm>
    );

  function onKeyDown(event: KeyboardEvent): void {
    const action = { r: reply, e: pick, Delete: canErase ? erase : undefined }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  const clock = <time dateTime={new Date(time).toISOString()}>{timeOfDay(time)}</time>;
  return (
    <article
      class={`message ${kind === "message" ? "" : kind} ${continues ? "continued" : ""} ${
        entry.mentionsMe ? "mention" : ""
      }`}
      data-id={id}
      tabIndex={-1}
      onKeyDown={onKeyDown}
      onPointerEnter={({ pointerType }) => setPointedAt(pointerType === "mouse")}
      onPointerLeave={() => setPointedAt(false)}
      onFocusIn={() => setFocus(true)}
      onFocusOut={({ currentTarget, relatedTarget }) =>
        setFocus(currentTarget.contains(relatedTarget as Node))}
    >
      {replyTo && (
        <button
          type="button"
          class="quote"
          tabIndex={tabIndex}
          onClick={() => actions.show(replyTo)}
        >
          <bdi>{props.quotedName}</bdi>{" "}
          {quoted ? stripFormatting(quoted.text) : "An earlier message"}
        </button>
      )}
      {continues ? clock : (
        <>
          <Avatar {...who} />
          <div class="byline">
            <button
              type="button"
              style={hueOf(nick)}
              tabIndex={tabIndex}
              onClick={() => dialog.value = <PersonCard nick={nick} channel={place} />}
            >
              <Name {...who} />
            </button>
            {kind === "notice" && <span class="tag">notice</span>}
            {entry.relayedBy && <span class="tag">via {entry.relayedBy}</span>}
            {clock}
          </div>
        </>
      )}
      <div class={isOnlyEmoji(text) ? "text large" : "text"} dir="auto">
        <MessageText spans={spans} fileHost={fileHost} />
      </div>
      {reactions && <Reactions all={reactions} tabIndex={tabIndex} onToggle={react} />}
      {(isPointedAt || hasFocus) && (
        <div class="tools">
          {QUICK_REACTIONS.map(({ emoji }) => (
            <button
              type="button"
              key={emoji}
              class="icon-button"
              onClick={() => react(emoji)}
            >
              {emoji}
            </button>
          ))}
          <IconButton icon="react" label="React" onClick={pick} />
          <IconButton icon="reply" label="Reply" onClick={reply} />
          {canErase && <IconButton icon="delete" label="Delete" onClick={erase} />}
        </div>
      )}
    </article>
  );
});

function Reactions(
  props: { all: readonly Reaction[]; tabIndex: number; onToggle(emoji: string): void },
) {
  return (
    <div class="reactions">
      {groupReactions(props.all).slice(0, MAX_REACTIONS).map(([emoji, group]) => (
        <button
          type="button"
          key={emoji}
          tabIndex={props.tabIndex}
          title={someNames(group.map(({ nick }) => nick))}
          aria-pressed={group.some(({ isMine }) => isMine)}
          onClick={() => props.onToggle(emoji)}
        >
          <bdi>{emoji}</bdi> {group.length}
        </button>
      ))}
    </div>
  );
}
