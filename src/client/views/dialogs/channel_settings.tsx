import { CHANNEL_MODE } from "../../../protocol/modes.ts";
import { holdsAtLeast, RANK } from "../../../protocol/ranks.ts";
import { chat, report, state } from "../../browser/app.ts";
import { hasChanServ, listBans, registerChannel } from "../../chat/channels.ts";
import { keyOf } from "../../state/line.ts";
import type { Conversation } from "../../state/model.ts";
import { maySet, moderates, ranksOf } from "../../state/queries.ts";
import { toSpans } from "../../text/spans.ts";
import { closeDialog, Dialog } from "../parts/dialog.tsx";
import { Field, Form, Switch } from "../parts/form.tsx";
import { useAnswer } from "../parts/hooks.ts";
import { RichText } from "../parts/rich_text.tsx";
import { InviteButton } from "../timeline/other_rows.tsx";

const RULES = [
  [CHANNEL_MODE.inviteOnly, "By invitation only", "Let people in with /invite"],
  [CHANNEL_MODE.secret, "Hidden", "Not listed among the channels"],
  [CHANNEL_MODE.registeredOnly, "Accounts only", "Guests can't join"],
  [CHANNEL_MODE.moderated, "Muted", "Only members with a rank can speak"],
  [CHANNEL_MODE.topicLock, "Topic locked", "Only moderators can change it"],
] as const;

/** The dialog about a channel: its topic, rules, registration and bans. */
export function ChannelSettings({ name }: { name: string }) {
  const now = state.value;
  const channel = now.conversations.get(keyOf(name));
  if (!channel) return null;
  const { modes, topic } = channel;
  const own = ranksOf(channel, now.nick);
  const isModerator = moderates(now, channel);
  return (
    <Dialog title={name}>
      {isModerator || !(CHANNEL_MODE.topicLock in modes)
        ? (
          <Form
            action="Save"
            isInline
            onSubmit={({ topic = "" }) => chat.request("TOPIC", name, topic).then(closeDialog)}
          >
            <Field label="Topic" name="topic" defaultValue={topic} autocomplete="off" />
          </Form>
        )
        : (
          <p>
            <RichText spans={toSpans(topic)} />
          </p>
        )}
      {holdsAtLeast(own, RANK.op) && <Registration channel={channel} />}
      {isModerator && (
        <section>
          <h3>Rules</h3>
          {RULES.filter(([mode]) => maySet(own, mode)).map(([mode, label, hint]) => (
            <Switch
              key={mode}
              label={label}
              hint={hint}
              isOn={mode in modes}
              onChange={(isOn) => report(chat.request("MODE", name, (isOn ? "+" : "-") + mode))}
            />
          ))}
        </section>
      )}
      {isModerator && <Bans name={name} />}
      <section class="buttons">
        <InviteButton name={name} />
        <button
          type="button"
          class="button danger"
          onClick={() => report(chat.close(channel).then(closeDialog))}
        >
          Leave channel
        </button>
      </section>
    </Dialog>
  );
}

function Registration({ channel: { name, modes } }: { channel: Conversation }) {
  const [isOffered] = useAnswer(() => hasChanServ(chat));
  const isRegistered = CHANNEL_MODE.registered in modes;
  if (!isOffered) return null;
  return (
    <section>
      <h3>Ownership</h3>
      <div class="item">
        <p class="muted">
          {isRegistered
            ? "Registered: this channel keeps its ranks, rules and history while it is empty."
            : "Register this channel to your account, and it stays yours while it is empty."}
        </p>
        {!isRegistered && state.value.account && (
          <button
            type="button"
            class="button"
            onClick={() => report(registerChannel(chat, name))}
          >
            Register
          </button>
        )}
      </div>
    </section>
  );
}

function Bans({ name }: { name: string }) {
  const [masks = [], refresh] = useAnswer(() => listBans(chat, name));
  const lift = (mask: string) =>
    report(chat.request("MODE", name, `-${CHANNEL_MODE.ban}`, mask).then(refresh));
  return masks.length === 0 ? null : (
    <section>
      <h3>Bans</h3>
      {masks.map((mask) => (
        <div class="item" key={mask}>
          <code class="label">{mask}</code>
          <button type="button" class="button" onClick={() => lift(mask)}>Lift</button>
        </div>
      ))}
    </section>
  );
}
