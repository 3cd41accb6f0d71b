import { useState } from "preact/hooks";
import { hasChannelPrefix } from "../../../protocol/names.ts";
import { go, state } from "../../browser/app.ts";
import { keyOf } from "../../state/line.ts";
import type { ChatState } from "../../state/model.ts";
import { listed, personOf } from "../../state/queries.ts";
import type { Suggestion } from "../../text/completion.ts";
import { fragmentOf, nameIn } from "../../text/route.ts";
import { Dialog } from "../parts/dialog.tsx";
import { indexAfterKey } from "../parts/hooks.ts";
import { Suggestions } from "../parts/suggestions.tsx";

const MAX_PLACES = 8;

/** The open conversations that fit, then the people in them, and last the name as it was typed. */
function findPlaces(now: ChatState, typed: string): Suggestion[] {
  const open = listed(now);
  const people = open.flatMap(({ members }) => [...members.values()].map(({ nick }) => nick));
  const names = [...open.map(({ name }) => name), ...people];
  const fits = (name: string) =>
    `${name} ${personOf(now, name).displayName ?? ""}`.toLowerCase().includes(typed.toLowerCase());
  const found = [...new Set(names)].filter((it) => it !== now.nick && fits(it)).slice(
    0,
    MAX_PLACES,
  );
  const isNew = nameIn(fragmentOf(typed)) && !found.some((it) => keyOf(it) === keyOf(typed));
  return [...found, ...isNew ? [typed] : []].map((name) => {
    const isChannel = hasChannelPrefix(name);
    const known = now.conversations.get(keyOf(name))?.topic || personOf(now, name).displayName;
    const hint = found.includes(name) ? known : isChannel ? "Join" : "Start a talk";
    return { text: name, label: name, hint, nick: isChannel ? undefined : name };
  });
}

/** The dialog that goes to a channel or a person by name. */
export function Switcher() {
  const [typed, setTyped] = useState("");
  const [chosen, choose] = useState(0);
  const places = findPlaces(state.value, typed.trim().replace(/^@/, ""));
  const open = ({ text }: Suggestion) => go(fragmentOf(text));
  return (
    <Dialog title="Go to" class="switcher">
      <input
        role="combobox"
        aria-label="A channel or a person"
        placeholder="A #channel or a person"
        aria-expanded={places.length > 0}
        aria-controls="suggestions"
        aria-activedescendant={places[chosen] && `suggestion-${chosen}`}
        autocapitalize="none"
        onInput={({ currentTarget }) => {
          setTyped(currentTarget.value);
          choose(0);
        }}
        onKeyDown={(event) => {
          const next = indexAfterKey(event, chosen, places.length);
          if (next !== undefined) choose(next);
          else if (event.key === "Enter" && places[chosen]) open(places[chosen]);
          else return;
          event.preventDefault();
        }}
      />
      <Suggestions all={places} chosen={chosen} onPick={open} />
    </Dialog>
  );
}
