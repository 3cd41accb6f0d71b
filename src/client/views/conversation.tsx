import { useSignal } from "@preact/signals";
import { useMemo, useRef } from "preact/hooks";
import { chat, dialog, drawer, prefer, preferences, report, state } from "../browser/app.ts";
import type { Conversation, Entry } from "../state/model.ts";
import { fileHost, networkName, personOf } from "../state/queries.ts";
import { toSpans } from "../text/spans.ts";
import { withoutHash } from "../text/words.ts";
import { Composer, type ComposerHandle } from "./composer/composer.tsx";
import { ChannelSettings } from "./dialogs/channel_settings.tsx";
import { MemberList } from "./member_list.tsx";
import { PageHeader } from "./page_header.tsx";
import { Avatar, Name } from "./parts/avatar.tsx";
import { Field, Form } from "./parts/form.tsx";
import { Icon, IconButton } from "./parts/icon.tsx";
import { RichText } from "./parts/rich_text.tsx";
import { Timeline, type TimelineHandle } from "./timeline/timeline.tsx";

/** From this width on, the members stand beside the messages. styles/shell.css has it too. */
const WIDE = matchMedia("(min-width: 1024px)");

/** The page of a channel, a private talk, or the server. */
export function ConversationPage({ conversation }: { conversation: Conversation }) {
  const replyingTo = useSignal<Entry | undefined>(undefined);
  const isDropping = useSignal(false);
  const composer = useRef<ComposerHandle>(null);
  const timeline = useRef<TimelineHandle>(null);
  const actions = useMemo(() => ({
    reply(entry: Entry) {
      replyingTo.value = entry;
      composer.current?.focus();
    },
    leave: () => composer.current?.focus(),
  }), []);
  return (
    <main
      class="page"
      data-dropping={isDropping.value}
      data-members={preferences.value.showsMembers}
      onDragOver={(event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        isDropping.value = true;
      }}
      onDragLeave={() => isDropping.value = false}
      onDrop={(event) => {
        isDropping.value = false;
        if (!event.dataTransfer?.files.length) return;
        event.preventDefault();
        composer.current?.attach(event.dataTransfer.files);
      }}
    >
      <Header conversation={conversation} />
      <div class="page-body">
        <div class="talk">
          <Timeline conversation={conversation} actions={actions} handle={timeline} />
          {conversation.membership === "outside"
            ? <Outside conversation={conversation} />
            : (
              <Composer
                conversation={conversation}
                replyingTo={replyingTo}
                timeline={timeline}
                handle={composer}
              />
            )}
        </div>
        {conversation.kind === "channel" && <MemberList conversation={conversation} />}
      </div>
    </main>
  );
}

function Header({ conversation }: { conversation: Conversation }) {
  const { kind, name, topic, members } = conversation;
  const now = state.value;
  const spans = useMemo(() => toSpans(topic), [topic]);
  if (kind === "server") {
    return (
      <PageHeader>
        <Icon name="server" />
        <h1>{networkName(now) || "Server"}</h1>
      </PageHeader>
    );
  }
  if (kind === "private") {
    const who = { nick: name, person: personOf(now, name), fileHost: fileHost(now) };
    const close = () => report(chat.close(conversation));
    return (
      <PageHeader>
        <Avatar {...who} />
        <h1>
          <Name {...who} />
        </h1>
        <p class="topic">{who.person.isAway && "Away"}</p>
        <IconButton icon="close" label="Close this talk" onClick={close} />
      </PageHeader>
    );
  }
  const { showsMembers } = preferences.value;
  function toggleMembers(): void {
    if (WIDE.matches) prefer({ showsMembers: !showsMembers });
    else drawer.value = drawer.value ? undefined : "members";
  }
  return (
    <PageHeader>
      <Icon name="channel" />
      <h1>{withoutHash(name)}</h1>
      <p class="topic">
        <RichText spans={spans} />
      </p>
      <button
        type="button"
        class="icon-button counted"
        title="Members"
        aria-label={`Members: ${members.size}`}
        aria-expanded={WIDE.matches ? showsMembers : drawer.value === "members"}
        onClick={toggleMembers}
      >
        <Icon name="members" /> {members.size}
      </button>
      <IconButton
        icon="settings"
        label="Channel settings"
        onClick={() => dialog.value = <ChannelSettings name={name} />}
      />
    </PageHeader>
  );
}

/** In place of the box for writing, where the user was kicked or not let in. */
function Outside({ conversation }: { conversation: Conversation }) {
  const { name } = conversation;
  return (
    <div class="outside">
      <p>
        You are not in {name}.{" "}
        <button type="button" class="link" onClick={() => report(chat.close(conversation))}>
          Close it
        </button>
      </p>
      <Form action="Join" isInline onSubmit={({ key }) => chat.synchronizer.join(name, key)}>
        <Field label="Channel password, if it has one" name="key" autocomplete="off" />
      </Form>
    </div>
  );
}
