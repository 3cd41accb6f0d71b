import { state } from "../../browser/app.ts";
import { fileHost, personOf } from "../../state/queries.ts";
import type { Suggestion } from "../../text/completion.ts";
import { stripFormatting } from "../../text/formatting.ts";
import { Avatar } from "./avatar.tsx";

interface Props {
  all: readonly Suggestion[];
  chosen: number;
  onPick(suggestion: Suggestion): void;
}

/** A list to choose from while the focus stays in a box of text, which handles the keys. */
export function Suggestions({ all, chosen, onPick }: Props) {
  const now = state.value;
  return all.length === 0
    ? null
    : (
      <ul class="suggestions" id="suggestions" role="listbox" aria-label="Suggestions">
        {all.map((suggestion, index) => {
          const { label, hint = "", nick } = suggestion;
          return (
            <li
              key={label}
              id={`suggestion-${index}`}
              role="option"
              aria-selected={index === chosen}
              onPointerDown={(event) => event.preventDefault()}
              onClick={() => onPick(suggestion)}
            >
              {nick && <Avatar nick={nick} person={personOf(now, nick)} fileHost={fileHost(now)} />}
              <b>{label}</b> <span class="label muted">{stripFormatting(hint)}</span>
            </li>
          );
        })}
      </ul>
    );
}
