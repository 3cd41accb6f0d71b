import type { Signal } from "@preact/signals";
import type { RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { chat, dialog, go, state, tell } from "../../browser/app.ts";
import { isCommand, SLASH_SUGGESTIONS, submit } from "../../chat/slash_commands.ts";
import type { Conversation, Entry } from "../../state/model.ts";
import { fileHost } from "../../state/queries.ts";
import { complete, type Completion } from "../../text/completion.ts";
import { stripFormatting } from "../../text/formatting.ts";
import { EmojiPicker } from "../dialogs/emoji_picker.tsx";
import { indexAfterKey } from "../parts/hooks.ts";
import { Icon, IconButton } from "../parts/icon.tsx";
import { Suggestions } from "../parts/suggestions.tsx";
import type { TimelineHandle } from "../timeline/timeline.tsx";
import { AttachButton, Attachments, useAttachments } from "./attachments.tsx";
import { Typing, useTypingNotice } from "./typing.tsx";

/** What the page may ask of the box for writing. */
export interface ComposerHandle {
  focus(): void;
  attach(files: Iterable<File>): void;
}

interface Props {
  conversation: Conversation;
  replyingTo: Signal<Entry | undefined>;
  timeline: RefObject<TimelineHandle | null>;
  handle: RefObject<ComposerHandle | null>;
}

/** What was left unsent in each conversation, by the user's nick and its key. */
const drafts = new Map<string, string>();

/** On a touch screen Enter makes a new line, and the keyboard comes only when it is asked for. */
const TOUCH = matchMedia("(pointer: coarse)");

const MARKS: Readonly<Record<string, string>> = { b: "**", i: "*", u: "__" };

/** The box for writing, with completion, files, and who else is typing. */
export function Composer({ conversation, replyingTo, timeline, handle }: Props) {
  const { name, kind } = conversation;
  const draftKey = `${chat.credentials?.nick} ${conversation.key}`;
  const box = useRef<HTMLTextAreaElement>(null);
  const [text, setText] = useState(drafts.get(draftKey) ?? "");
  const [completion, setCompletion] = useState<Completion | undefined>(undefined);
  const [chosen, choose] = useState(0);
  const attachments = useAttachments();
  const noteTyping = useTypingNotice(conversation);
  const suggestions = completion?.suggestions ?? [];

  const focus = () => box.current!.focus();
  handle.current = { focus, attach: attachments.add };
  useLayoutEffect(() => void (TOUCH.matches || focus()), []);
  useLayoutEffect(() => {
    const { style, parentElement: row } = box.current!;
    // The row keeps its height while the box is measured, or the messages above it would scroll.
    row!.style.minHeight = `${row!.offsetHeight}px`;
    style.height = "";
    if (text) style.height = `${box.current!.scrollHeight}px`;
    row!.style.minHeight = "";
  }, [text]);

  function suggest(isAsked: boolean): Completion {
    const { value, selectionStart } = box.current!;
    const beforeCaret = value.slice(0, selectionStart);
    const found = complete(chat.state, conversation, beforeCaret, SLASH_SUGGESTIONS, isAsked);
    setCompletion(found);
    choose(0);
    return found;
  }

  function follow(): void {
    const { value } = box.current!;
    setText(value);
    drafts.set(draftKey, value);
    noteTyping(value !== "" && value[0] !== "/");
    suggest(false);
  }

  /** Replaces the selection, or all from `start` up to the caret. */
  function insert(replacement: string, start = box.current!.selectionStart): void {
    focus();
    box.current!.setRangeText(replacement, start, box.current!.selectionEnd, "end");
    follow();
  }

  async function send(): Promise<void> {
    const typed = box.current!.value.replace(/^\s*\n|\s+$/g, "");
    const links = isCommand(typed) ? [] : attachments.links;
    if (attachments.isBusy) return tell("Wait until the file has been uploaded");
    if (!typed && !links.length) return;
    const replyTo = replyingTo.value?.id;
    noteTyping(false, true);
    box.current!.value = "";
    follow();
    try {
      const message = [typed, ...links].filter(Boolean).join(" ");
      await submit({ chat, conversation, replyTo, go }, message);
      if (links.length) attachments.clear();
      replyingTo.value = undefined;
      if (box.current) timeline.current?.toNewest();
    } catch (error) {
      tell((error as Error).message);
      if (box.current && !box.current.value) insert(typed);
    }
  }

  /** What a key does, or undefined where the browser's own handling is right. */
  function actionFor(event: KeyboardEvent): (() => unknown) | undefined {
    const { key, shiftKey, ctrlKey, metaKey, altKey, isComposing } = event;
    if (isComposing || altKey) return undefined;
    const { value, selectionStart, selectionEnd } = box.current!;
    const suggestion = suggestions[chosen];
    if (suggestion) {
      const next = indexAfterKey(event, chosen, suggestions.length);
      const isTypedOut = suggestion.text.trim() === value.slice(completion!.start);
      if (next !== undefined) return () => choose(next);
      if (key === "Escape") return () => setCompletion(undefined);
      if (key === "Tab" || (key === "Enter" && !isTypedOut)) {
        return () => insert(suggestion.text, completion!.start);
      }
    }
    if (key === "Tab" && !shiftKey) {
      // With nothing to complete, Tab moves the focus on as everywhere.
      const { start, suggestions: [first, second] } = suggest(true);
      return first && (() => second || insert(first.text, start));
    }
    const mark = (ctrlKey || metaKey) && !shiftKey && MARKS[key];
    if (mark) {
      return () => {
        insert(mark + value.slice(selectionStart, selectionEnd) + mark);
        box.current!.setSelectionRange(selectionStart + mark.length, selectionEnd + mark.length);
      };
    }
    if (key === "Enter" && !shiftKey && !TOUCH.matches) return send;
    if (key === "ArrowUp" && !value) return timeline.current?.focusNewest;
    if (key !== "Escape") return undefined;
    return replyingTo.value ? () => replyingTo.value = undefined : timeline.current?.toNewest;
  }

  const label = kind === "server" ? "Type a command, such as /help" : `Message ${name}`;
  const reply = replyingTo.value;
  return (
    <div class="composer">
      <Suggestions
        all={suggestions}
        chosen={chosen}
        onPick={({ text }) => insert(text, completion!.start)}
      />
      <div class="frame">
        {reply && (
          <div class="replying">
            <p>
              Replying to <b>{reply.nick}</b> {stripFormatting(reply.text)}
            </p>
            <IconButton
              icon="close"
              label="Don't reply"
              onClick={() => replyingTo.value = undefined}
            />
          </div>
        )}
        <Attachments {...attachments} />
        <div class="entry">
          {kind !== "server" && fileHost(state.value) && <AttachButton add={attachments.add} />}
          <textarea
            ref={box}
            rows={1}
            dir="auto"
            defaultValue={text}
            aria-label={label}
            placeholder={label}
            aria-autocomplete="list"
            aria-controls={suggestions.length ? "suggestions" : undefined}
            aria-activedescendant={suggestions.length ? `suggestion-${chosen}` : undefined}
            onInput={follow}
            onBlur={() => setCompletion(undefined)}
            onKeyDown={(event) => {
              const action = actionFor(event);
              if (action) event.preventDefault();
              action?.();
            }}
            onPaste={(event) => {
              if (!event.clipboardData?.files.length) return;
              event.preventDefault();
              attachments.add(event.clipboardData.files);
            }}
          />
          <IconButton
            icon="react"
            label="Emoji"
            onClick={() =>
              dialog.value = <EmojiPicker onPick={(it) => setTimeout(() => insert(it))} />}
          />
          <button
            type="button"
            class="icon-button send"
            aria-label="Send"
            disabled={!text.trim() && !attachments.links.length}
            onPointerDown={(event) => event.preventDefault()}
            onClick={send}
          >
            <Icon name="send" />
          </button>
        </div>
      </div>
      <Typing conversation={conversation} />
    </div>
  );
}
