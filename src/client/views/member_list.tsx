import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Rank } from "../../protocol/ranks.ts";
import { dialog, state } from "../browser/app.ts";
import type { Conversation, Member } from "../state/model.ts";
import { fileHost, personOf, sortedMembers } from "../state/queries.ts";
import { RANK_NAMES } from "../text/words.ts";
import { PersonCard } from "./dialogs/person_card.tsx";
import { Avatar, Name } from "./parts/avatar.tsx";

/** The height of each row, as in styles/shell.css. */
const ROW_PX = 38;
/** Drawn beyond each edge, so that the Tab key always finds a next row. */
const SPARE_ROWS = 10;

/** The members under a heading for each rank. A string is a heading. */
function toMemberRows(members: Conversation["members"]): (string | Member)[] {
  const byRank = Map.groupBy(sortedMembers(members), ({ ranks }) => ranks[0] as Rank | undefined);
  return [...byRank].flatMap(([rank, group]) => [
    `${rank ? RANK_NAMES[rank].many : "Members"} · ${group.length}`,
    ...group,
  ]);
}

/** A channel's members. Only the rows in view are drawn. */
export function MemberList({ conversation: { name, members } }: { conversation: Conversation }) {
  const rows = useMemo(() => toMemberRows(members), [members]);
  const element = useRef<HTMLElement>(null);
  const [top, setTop] = useState(0);
  const [height, setHeight] = useState(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([size]) => setHeight(size!.contentRect.height));
    observer.observe(element.current!);
    return () => observer.disconnect();
  }, []);
  const start = Math.max(0, top - SPARE_ROWS);
  const shown = rows.slice(start, top + Math.ceil(height / ROW_PX) + SPARE_ROWS);
  const now = state.value;
  return (
    <section
      class="members"
      aria-label="Members"
      ref={element}
      onScroll={({ currentTarget }) => setTop(Math.floor(currentTarget.scrollTop / ROW_PX))}
    >
      <div style={{ height: `${rows.length * ROW_PX}px`, paddingTop: `${start * ROW_PX}px` }}>
        {shown.map((row) => {
          if (typeof row === "string") return <h2 key={row}>{row}</h2>;
          const { nick } = row;
          const who = { nick, person: personOf(now, nick), fileHost: fileHost(now) };
          return (
            <button
              type="button"
              key={nick}
              class={who.person.isAway ? "member away" : "member"}
              onClick={() => dialog.value = <PersonCard nick={nick} channel={name} />}
            >
              <Avatar {...who} />
              <span class="label">
                <Name {...who} />
              </span>
              {who.person.isAway && <small>away</small>}
            </button>
          );
        })}
      </div>
    </section>
  );
}
