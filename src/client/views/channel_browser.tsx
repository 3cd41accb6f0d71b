import { useState } from "preact/hooks";
import { fromText } from "../../protocol/bytes.ts";
import { isValidChannelName } from "../../protocol/names.ts";
import { chat, go, state } from "../browser/app.ts";
import { listChannels } from "../chat/channels.ts";
import { keyOf } from "../state/line.ts";
import { fragmentOf } from "../text/route.ts";
import { counted, withoutHash } from "../text/words.ts";
import { PageHeader } from "./page_header.tsx";
import { useAnswer } from "./parts/hooks.ts";
import { Icon } from "./parts/icon.tsx";

/** On a large network, searching finds the rest. */
const MAX_SHOWN = 100;

/** The page that finds and creates channels. */
export function ChannelBrowser() {
  const [all] = useAnswer(() => listChannels(chat));
  const [query, setQuery] = useState("");
  const wanted = query.trim().toLowerCase();
  const found = (all ?? []).filter((it) => `${it.name} ${it.topic}`.toLowerCase().includes(wanted));
  const name = `#${wanted.replace(/^#/, "").replace(/\s+/g, "-")}`;
  const isNew = name !== "#" && isValidChannelName(fromText(name)) &&
    !all?.some((it) => keyOf(it.name) === keyOf(name));
  return (
    <main class="page">
      <PageHeader>
        <Icon name="browse" />
        <h1>Channels</h1>
      </PageHeader>
      <div class="browser">
        <input
          type="search"
          aria-label="Find or create a channel"
          placeholder="Find or create a channel"
          autocapitalize="none"
          onInput={({ currentTarget }) => setQuery(currentTarget.value)}
          onKeyDown={({ key }) => {
            const best = found[0]?.name ?? (isNew && name);
            if (key === "Enter" && best) go(fragmentOf(best));
          }}
        />
        <ul>
          {found.slice(0, MAX_SHOWN).map(({ name, topic, members }) => (
            <Card
              key={name}
              name={name}
              about={[counted(members, "member"), topic].filter(Boolean).join(" · ")}
              action={state.value.conversations.has(keyOf(name)) ? "Open" : "Join"}
            />
          ))}
          {isNew && <Card name={name} about="A new channel, with you in charge" action="Create" />}
        </ul>
        {found.length > MAX_SHOWN && (
          <p class="muted">{counted(found.length - MAX_SHOWN, "smaller channel")} not shown.</p>
        )}
        {all?.length === 0 && !isNew && (
          <p class="muted">There are no channels yet. Type a name to create the first.</p>
        )}
      </div>
    </main>
  );
}

function Card({ name, about, action }: { name: string; about: string; action: string }) {
  return (
    <li>
      <a href={fragmentOf(name)}>
        <span class="tile">
          <Icon name="channel" />
        </span>
        <span class="about">
          <b>{withoutHash(name)}</b> <small>{about}</small>
        </span>
        <span class={action === "Open" ? "button" : "button primary"}>{action}</span>
      </a>
    </li>
  );
}
