import { chat, HOME, report, state } from "../../browser/app.ts";
import { resend } from "../../chat/outbox.ts";
import type { Conversation, Entry, Outgoing } from "../../state/model.ts";
import { fileHost, hasHistory, personOf } from "../../state/queries.ts";
import { stripFormatting } from "../../text/formatting.ts";
import { fragmentOf } from "../../text/route.ts";
import { toSpans } from "../../text/spans.ts";
import { someNames } from "../../text/words.ts";
import { Avatar } from "../parts/avatar.tsx";
import { Icon } from "../parts/icon.tsx";
import { RichText } from "../parts/rich_text.tsx";

const MAX_CLAUSES = 4;

/** `ann and bob joined, cat left`, for any number of joins and departures. */
function summarize(movements: readonly Entry[]): string {
  const clauses = [...Map.groupBy(movements, ({ text }) => text)].map(([text, group]) =>
    `${someNames([...new Set(group.map(({ nick }) => nick))])} ${text}`
  );
  return clauses.slice(0, MAX_CLAUSES).join(" · ") + (clauses.length > MAX_CLAUSES ? " …" : "");
}

/** A row that nobody said: an event, a run of joins and departures, or a reply of the server. */
export function Note({ entry, movements }: { entry: Entry; movements?: readonly Entry[] }) {
  const text = movements ? summarize(movements) : `${entry.nick} ${entry.text}`;
  return (
    <p class={`note ${entry.kind}`} data-id={entry.id}>
      {entry.kind === "info" ? <RichText spans={toSpans(entry.text)} /> : stripFormatting(text)}
    </p>
  );
}

const STATUS = { waiting: "Not sent yet", unsure: "Not sent yet", sending: "Sending…" };

/** A message that the server has not confirmed. */
export function Unsent({ outgoing }: { outgoing: Outgoing }) {
  const { status, text, reason, nonce } = outgoing;
  const discard = () => chat.dispatch({ kind: "discard", nonce });
  return (
    <div class={`unsent ${status}`}>
      <div class="text" dir="auto">
        <RichText spans={toSpans(text)} />
      </div>
      <p role="status">
        {status === "failed" ? `Not sent: ${reason}` : STATUS[status]}
        {status === "failed" && (
          <button
            type="button"
            class="link"
            onClick={() => resend(chat, outgoing)}
          >
            Retry
          </button>
        )}
        {(status === "failed" || status === "waiting") && (
          <button type="button" class="link" onClick={discard}>Discard</button>
        )}
      </p>
    </div>
  );
}

/** Copies the link that opens a channel. */
export function InviteButton({ name }: { name: string }) {
  const link = HOME.href + fragmentOf(name);
  // Without a certificate that it trusts, a browser has no clipboard for the page.
  const copy = async () =>
    await navigator.clipboard?.writeText(link).then(() => "Link copied") ?? link;
  return (
    <button type="button" class="button" onClick={() => report(copy())}>
      <Icon name="link" /> Copy invite link
    </button>
  );
}

/** What stands above the first message. */
export function Beginning({ conversation }: { conversation: Conversation }) {
  const { kind, name, membership } = conversation;
  const now = state.value;
  if (kind === "server" || membership === "outside") return null;
  const person = personOf(now, name);
  const isChannel = kind === "channel";
  return (
    <div class="beginning">
      {isChannel
        ? (
          <span class="tile">
            <Icon name="channel" />
          </span>
        )
        : <Avatar nick={name} person={person} fileHost={fileHost(now)} />}
      <h2>{isChannel ? `Welcome to ${name}` : person.displayName ?? name}</h2>
      <p class="muted">
        {hasHistory(now, conversation)
          ? "This is the start of what has been said here."
          : "What is said here is not kept for you."}
      </p>
      {isChannel && <InviteButton name={name} />}
    </div>
  );
}
