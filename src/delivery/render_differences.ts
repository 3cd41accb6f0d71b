import { CAP } from "../protocol/capabilities.ts";
import { derivedStamp, type Stamp } from "../protocol/stamp.ts";
import { shownHost, type User } from "../state/user.ts";
import type { Announcement } from "./announcement.ts";
import { type Envelope, line } from "./envelope.ts";

export function awayLine(stamp: Stamp, user: User): Announcement {
  const params = user.away === undefined ? [] : [user.away];
  return line(derivedStamp(stamp, "away"), user, "AWAY", params, { needs: CAP["away-notify"] });
}

/** What the notifying capabilities tell of a user who has changed, whichever event did it. */
export function differences(stamp: Stamp, before: User, user: User): Envelope[] {
  const envelopes: Envelope[] = [];
  const tell = (announcement: Announcement, self = true): void => {
    envelopes.push({ announcement, to: { kind: "neighbours", user, self, watchers: true } });
  };
  if (user.away !== before.away) tell(awayLine(stamp, user), false);
  if (user.username !== before.username || shownHost(user) !== shownHost(before)) {
    const params = [user.username, shownHost(user)];
    const extras = { bare: true, needs: CAP["chghost"] };
    tell(line(derivedStamp(stamp, "host"), before, "CHGHOST", params, extras));
  }
  if (user.realname !== before.realname) {
    const extras = { needs: CAP["setname"] };
    tell(line(derivedStamp(stamp, "name"), user, "SETNAME", [user.realname], extras));
  }
  if (user.account !== before.account) {
    const extras = { bare: true, needs: CAP["account-notify"] };
    tell(line(derivedStamp(stamp, "account"), user, "ACCOUNT", [user.account ?? "*"], extras));
  }
  return envelopes;
}
