import { dialog, drawer, fragment, state } from "../browser/app.ts";
import type { Conversation } from "../state/model.ts";
import { fileHost, listed, networkName, personOf, unreadIn } from "../state/queries.ts";
import { BROWSE, fragmentOf, SERVER } from "../text/route.ts";
import { counted, withoutHash } from "../text/words.ts";
import { Settings } from "./dialogs/settings.tsx";
import { Switcher } from "./dialogs/switcher.tsx";
import { Avatar, Name } from "./parts/avatar.tsx";
import { Icon, IconButton } from "./parts/icon.tsx";
import { NetworkIcon } from "./parts/network_icon.tsx";

const MAX_COUNT = 99;

/** The list of conversations, and at its foot the user. */
export function Sidebar({ current }: { current: Conversation | undefined }) {
  const now = state.value;
  const { channel = [], private: talks = [] } = Object.groupBy(listed(now), ({ kind }) => kind);
  const me = { nick: now.nick, person: personOf(now, now.nick), fileHost: fileHost(now) };
  const item = (it: Conversation) => <Item key={it.key} of={it} isCurrent={it === current} />;
  const openSwitcher = () => dialog.value = <Switcher />;
  const standing = now.account ? (me.person.isAway ? "Away" : "Online") : "Guest";
  return (
    <nav
      class="sidebar"
      aria-label="Conversations"
      onClick={({ target }) => (target as Element).closest("a") && (drawer.value = undefined)}
    >
      <a class="network" href={fragmentOf(SERVER)}>
        <NetworkIcon server={now} size={28} />
        <span>{networkName(now) || "Chat"}</span>
      </a>
      <button type="button" class="finder" onClick={openSwitcher}>
        <Icon name="search" /> Go to… <kbd>Ctrl K</kbd>
      </button>
      <div class="places">
        <h2>Channels</h2>
        <ul>
          {channel.map(item)}
          <li>
            <a class="place" href={BROWSE} aria-current={fragment.value === BROWSE && "page"}>
              <Icon name="browse" /> Browse channels
            </a>
          </li>
        </ul>
        <h2>Private talks</h2>
        <ul>
          {talks.map(item)}
          <li>
            <button type="button" class="place" onClick={openSwitcher}>
              <Icon name="attach" /> New talk
            </button>
          </li>
        </ul>
      </div>
      <div class="me">
        {now.nick && <Avatar {...me} />}
        <div>
          <Name {...me} />
          <small data-online={now.isOnline}>{now.isOnline ? standing : "Connecting…"}</small>
        </div>
        <IconButton icon="settings" label="Settings" onClick={() => dialog.value = <Settings />} />
      </div>
    </nav>
  );
}

function Item({ of: conversation, isCurrent }: { of: Conversation; isCurrent: boolean }) {
  const { name, kind, membership } = conversation;
  const { messages, mentions } = unreadIn(conversation);
  const person = personOf(state.value, name);
  const count = mentions || messages;
  const isChannel = kind === "channel";
  return (
    <li>
      <a
        class={messages ? "place unread" : "place"}
        href={fragmentOf(name)}
        aria-current={isCurrent && "page"}
      >
        {isChannel
          ? <Icon name={membership === "outside" ? "lock" : "channel"} />
          : <Avatar nick={name} person={person} fileHost={fileHost(state.value)} />}
        <span class="label">
          {isChannel ? withoutHash(name) : <Name nick={name} person={person} />}
        </span>
        {count > 0 && (
          <span
            class={mentions ? "badge mentions" : "badge"}
            role="img"
            aria-label={counted(count, isChannel && mentions ? "mention" : "unread message")}
          >
            {count > MAX_COUNT ? `${MAX_COUNT}+` : count}
          </span>
        )}
      </a>
    </li>
  );
}
