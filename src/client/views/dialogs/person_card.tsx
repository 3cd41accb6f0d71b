import { type Rank, standing } from "../../../protocol/ranks.ts";
import { isRelayedName } from "../../../protocol/relayed_names.ts";
import { chat, dialog, go, report, state } from "../../browser/app.ts";
import { ban, kick, setRank } from "../../chat/channels.ts";
import { isMe } from "../../state/conversations.ts";
import { keyOf } from "../../state/line.ts";
import type { Conversation } from "../../state/model.ts";
import { fileHost, maySet, moderates, personOf, ranksOf } from "../../state/queries.ts";
import { fragmentOf } from "../../text/route.ts";
import { RANK_NAMES } from "../../text/words.ts";
import { Avatar } from "../parts/avatar.tsx";
import { Confirm, Dialog } from "../parts/dialog.tsx";
import { Field, Switch } from "../parts/form.tsx";

/** The dialog about one person: who they are, and what this user may do about them. */
export function PersonCard({ nick, channel }: { nick: string; channel: string }) {
  const now = state.value;
  const person = personOf(now, nick);
  const conversation = now.conversations.get(keyOf(channel));
  const member = conversation?.members.get(keyOf(nick));
  const rank = member?.ranks[0] as Rank | undefined;
  const isRelayed = isRelayedName(nick);
  const facts = [
    isRelayed && "Writes from another network, through a bridge",
    rank && RANK_NAMES[rank].one,
    person.account ? `Account ${person.account}` : member && "Guest",
    person.isAway && "Away",
  ];
  return (
    <Dialog title={person.displayName ?? nick}>
      <div class="profile">
        <Avatar nick={nick} person={person} fileHost={fileHost(now)} />
        <div>
          <b>@{nick}</b>
          <p class="muted">{facts.filter(Boolean).join(" · ")}</p>
        </div>
        {!isMe(now, nick) && !isRelayed && (
          <button
            type="button"
            class="button primary"
            onClick={() => go(fragmentOf(nick))}
          >
            Message
          </button>
        )}
      </div>
      {member && moderates(now, conversation!) && (
        <Moderation
          nick={nick}
          channel={conversation!}
        />
      )}
    </Dialog>
  );
}

function Moderation({ nick, channel }: { nick: string; channel: Conversation }) {
  const { name } = channel;
  const own = ranksOf(channel, state.value.nick);
  const theirs = ranksOf(channel, nick);
  const ask = (verb: string, consequence: string, act: typeof kick) => () =>
    dialog.value = (
      <Confirm
        title={`${verb} ${nick} from ${name}?`}
        action={verb}
        run={({ reason }) => act(chat, name, nick, reason)}
      >
        <Field label="Reason (optional)" name="reason" hint={consequence} autocomplete="off" />
      </Confirm>
    );
  return (
    <>
      <section>
        <h3>Rank in {name}</h3>
        {(Object.keys(RANK_NAMES) as Rank[]).filter((rank) => maySet(own, rank)).map((rank) => (
          <Switch
            key={rank}
            label={RANK_NAMES[rank].one}
            hint={RANK_NAMES[rank].may}
            isOn={theirs.includes(rank)}
            onChange={(isOn) => report(setRank(chat, channel, nick, rank, isOn))}
          />
        ))}
      </section>
      {!isMe(state.value, nick) && standing(own) >= standing(theirs) && (
        <section class="buttons">
          <button type="button" class="button" onClick={ask("Kick", "They can come back.", kick)}>
            Kick
          </button>
          <button
            type="button"
            class="button danger"
            onClick={ask(
              "Ban",
              "They stay out until you lift the ban in the channel's settings.",
              ban,
            )}
          >
            Ban
          </button>
        </section>
      )}
    </>
  );
}
