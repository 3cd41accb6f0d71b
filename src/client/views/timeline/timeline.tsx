import { Fragment, type RefObject } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { chat, isWatching, preferences, report, state, tell } from "../../browser/app.ts";
import { dismissNotifications } from "../../browser/notifications.ts";
import { hasOlder, loadOlder } from "../../chat/history.ts";
import { findConversation } from "../../state/conversations.ts";
import type { Conversation, Entry } from "../../state/model.ts";
import { fileHost, isSpeech, moderates, personOf, unreadIn } from "../../state/queries.ts";
import { type Row, toRows } from "../../state/rows.ts";
import { stripFormatting } from "../../text/formatting.ts";
import { fragmentOf } from "../../text/route.ts";
import { counted, dayName } from "../../text/words.ts";
import { Icon } from "../parts/icon.tsx";
import { Message } from "./message.tsx";
import { Beginning, Note, Unsent } from "./other_rows.tsx";
import { useWindow } from "./use_window.ts";

/** What the box for writing may ask of the timeline. */
export interface TimelineHandle {
  toNewest(): void;
  focusNewest(): void;
}

interface Props {
  conversation: Conversation;
  actions: { reply(entry: Entry): void; leave(): void };
  handle: RefObject<TimelineHandle | null>;
}

/** After history has failed, scrolling asks for it again only after this long. */
const RETRY_MS = 5000;

/** What has been said in a conversation. It marks that as read while the reader is at its end. */
export function Timeline({ conversation, actions, handle }: Props) {
  const { name, entries, reactions, isCaughtUp, readUpTo } = conversation;
  const now = state.value;
  const { showsMovements } = preferences.value;
  const unread = unreadIn(conversation).messages;
  const memory =
    useRef({ newAfter: Infinity, hasOpened: false, isReading: false, isLoading: false })
      .current;

  // The line above the new messages stays while they are read, and moves when more are missed.
  if (unread > 0 && !memory.isReading) memory.newAfter = readUpTo || Infinity;
  const rows = useMemo(() => {
    const shown = showsMovements ? entries : entries.filter(({ kind }) => kind !== "movement");
    return toRows(shown, memory.newAfter);
  }, [entries, memory.newAfter, showsMovements]);

  const canLoad = hasOlder(now, conversation);
  const list = useWindow(rows, () => {
    if (memory.isLoading || !canLoad || !isCaughtUp) return;
    memory.isLoading = true;
    report(
      loadOlder(chat, name).then(() => memory.isLoading = false, (error) => {
        setTimeout(() => memory.isLoading = false, RETRY_MS);
        throw error;
      }),
    );
  });

  useLayoutEffect(() => {
    if (!isCaughtUp) return;
    const firstUnread = !memory.hasOpened && rows.find(({ startsUnread }) => startsUnread);
    if (firstUnread && list.follows()) list.jumpTo(firstUnread.entry.id, false);
    memory.hasOpened = true;
  }, [isCaughtUp]);

  const watching = isWatching.value;
  useEffect(() => {
    memory.isReading = watching && isCaughtUp && list.follows();
    if (!memory.isReading) return;
    chat.markers.markRead(conversation);
    if (unread > 0) void dismissNotifications(fragmentOf(name));
  }, [entries, watching, isCaughtUp, list.isFollowing]);

  const focusable = () => [...list.scroller.current!.querySelectorAll<HTMLElement>(".message")];
  handle.current = { toNewest: list.toNewest, focusNewest: () => focusable().at(-1)?.focus() };
  const jumpTo = useRef(list.jumpTo);
  jumpTo.current = list.jumpTo;
  const rowActions = useMemo(() => ({
    reply: actions.reply,
    show: (id: string) => jumpTo.current(id, true) || tell("That message is deleted or further up"),
  }), []);

  function onKeyDown(event: KeyboardEvent): void {
    const step = event.altKey ? undefined : { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (event.key === "Escape") actions.leave();
    const all = focusable();
    const at = all.findIndex((row) => row.contains(event.target as Node));
    if (!step || at < 0) return;
    event.preventDefault();
    if (at + step < all.length) all[at + step]?.focus();
    else actions.leave();
  }

  const canErase = now.offered.has("draft/message-redaction");
  const isModerator = moderates(now, conversation);
  function draw({ entry, continues, movements }: Row) {
    if (!isSpeech(entry)) return <Note entry={entry} movements={movements} />;
    const quoted = entry.replyTo ? entries.findLast(({ id }) => id === entry.replyTo) : undefined;
    return (
      <Message
        place={name}
        entry={entry}
        continues={continues}
        person={personOf(now, entry.nick)}
        quoted={quoted}
        quotedName={quoted && (personOf(now, quoted.nick).displayName ?? quoted.nick)}
        reactions={reactions.get(entry.id)}
        canErase={canErase && (isModerator || !!entry.isMine)}
        fileHost={fileHost(now)}
        actions={rowActions}
      />
    );
  }

  const outbox = now.outbox.filter(({ target }) => findConversation(now, target) === conversation);
  const newest = entries.at(-1);
  return (
    <div class="timeline">
      <div
        class="scroller"
        ref={list.scroller}
        role="log"
        aria-live="off"
        aria-label="Messages"
        tabIndex={0}
        onScroll={list.onScroll}
        onKeyDown={onKeyDown}
      >
        <div class="rows">
          {list.start === 0 && (canLoad || conversation.membership === "wanted"
            ? <p class="loading">Loading…</p>
            : <Beginning conversation={conversation} />)}
          {list.shown.map((row) => (
            <Fragment key={row.entry.id}>
              {row.startsDay && <p class="divider">{dayName(row.entry.time)}</p>}
              {row.startsUnread && <p class="divider new">New</p>}
              {draw(row)}
            </Fragment>
          ))}
          {list.reachesEnd && outbox.map((it) => <Unsent key={it.nonce} outgoing={it} />)}
        </div>
      </div>
      {!list.isFollowing && (
        <button type="button" class="button primary to-newest" onClick={list.toNewest}>
          <Icon name="down" /> {unread ? counted(unread, "new message") : "Newest"}
        </button>
      )}
      <p class="visually-hidden" aria-live="polite">
        {newest && !newest.isMine && `${newest.nick} ${stripFormatting(newest.text)}`}
      </p>
    </div>
  );
}
