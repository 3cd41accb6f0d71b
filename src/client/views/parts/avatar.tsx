import { useState } from "preact/hooks";
import { keyOf } from "../../state/line.ts";
import type { Person } from "../../state/model.ts";
import { uploadAt } from "../../text/spans.ts";

interface Props {
  nick: string;
  person: Person;
  fileHost?: string | undefined;
}

/** The style that gives a nick its own colour, the same on every device. */
export function hueOf(nick: string) {
  const hash = [...keyOf(nick)].reduce((sum, it) => (sum * 31 + it.charCodeAt(0)) % 9973, 7);
  return { "--hue": String(hash * 137 % 360) };
}

/** Someone's picture if it is on this server, and otherwise their initial. */
export function Avatar({ nick, person, fileHost }: Props) {
  const [broken, setBroken] = useState("");
  const { path } = uploadAt(person.avatar, fileHost) ?? {};
  const initial = /[\p{L}\p{N}]/u.exec(person.displayName ?? nick)?.[0] ?? nick[0];
  return (
    <span class="avatar" style={hueOf(nick)} data-initial={initial} aria-hidden="true">
      {path && path !== broken && (
        <img
          src={path}
          alt=""
          loading="lazy"
          onError={() => setBroken(path)}
        />
      )}
    </span>
  );
}

/** A display name, which anyone may choose, with the nick beside it, which only one can have. */
export function Name({ nick, person: { displayName } }: Props) {
  return (
    <>
      <bdi class="name">{displayName ?? nick}</bdi>
      {displayName && keyOf(displayName) !== keyOf(nick) && <span class="nick">{` ${nick}`}</span>}
    </>
  );
}
