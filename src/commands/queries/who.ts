import type { ByteString } from "../../protocol/bytes.ts";
import { matchesMask } from "../../protocol/masks.ts";
import { hasChannelPrefix } from "../../protocol/names.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { seesEveryMember, seesMember, seesUser } from "../../rules/visibility.ts";
import type { Channel } from "../../state/channel.ts";
import { findChannel, findUser, type Network, serverOf } from "../../state/network.ts";
import { isOperator, shownHost, type User } from "../../state/user.ts";
import { command } from "../command.ts";
import type { Context, Report } from "../context.ts";
import { usePrivilege } from "../privileges.ts";
import { limitReached } from "../standard_replies.ts";
import { whoEntry, whoxEntry } from "./who_entry.ts";

/** A search of all users costs more than a look at one channel, and gives at most this many. */
export const SEARCH_PENALTY = 3;
export const MAX_SEARCH_RESULTS = 25;

/** A mask is tried on five fields of each user, and takes the longer the longer it is. */
const MASK_BYTES_PER_STEP = 4;

export const who = command({
  name: "WHO",
  params: { min: 0, max: 2 },
  penalty: 1,
  asksAbout: ([mask]) => mask,
  help: "WHO [<channel or mask> [[o][%<fields>[,<token>]]]]\n" +
    "List a channel's members, or users whose nick, user name, host, server or real name matches.\n" +
    "With o, only IRC operators. The fields of WHOX are: t token, c channel, u user name,\n" +
    "i address, h host, s server, n nick, f flags, d hops, l idle time, a account, o level and\n" +
    "r real name.",
  run(context, [given, options = ""]) {
    const mask = !given || given === "0" ? "*" : given;
    return context.stream(report(context, context.network(), mask, options));
  },
});

function* report(
  context: Context,
  network: Network,
  mask: ByteString,
  options: ByteString,
): Report {
  const [flags, fields] = options.split("%");
  const operatorsOnly = flags === "o";
  const entry = fields === undefined ? whoEntry : whoxEntry(fields);
  const channel = findChannel(network, mask);
  const limit = hasChannelPrefix(mask) || isOperator(context.user) ? Infinity : MAX_SEARCH_RESULTS;
  if (fields?.includes("i") && !context.config.options.morePrivacy) {
    usePrivilege(context, "addresses", `WHO ${mask}`);
  }
  let count = 0;
  for (
    const user of channel ? members(context, network, channel) : search(context, network, mask)
  ) {
    if (typeof user === "number" || (operatorsOnly && !isOperator(user))) {
      yield typeof user === "number" ? user : 1;
      continue;
    }
    if (++count > limit) {
      yield limitReached(context.capabilities, "WHO", limit);
      break;
    }
    yield entry({ user, server: serverOf(network, user), channel }, context);
  }
  yield replies.endOfWho(mask);
}

/** Has an item for each user who was looked at: the user if they are shown, or else the steps. */
type Candidates = Generator<User | number>;

function* members(context: Context, network: Network, channel: Channel): Candidates {
  const { config, user } = context;
  const seesAll = !channel.members.has(user.id) && seesEveryMember(user, config) &&
    usePrivilege(context, "channels", `WHO ${channel.name}`);
  for (const id of channel.members.keys()) {
    const member = network.users.get(id)!;
    yield seesAll || seesMember(user, channel, member, config) ? member : 1;
  }
}

function* search(context: Context, network: Network, mask: ByteString): Candidates {
  if (hasChannelPrefix(mask)) return;
  const named = findUser(network, mask);
  if (named) return yield named;
  context.session.throttle.penalize(SEARCH_PENALTY, context.config);
  const steps = Math.ceil(mask.length / MASK_BYTES_PER_STEP);
  for (const user of network.users.values()) {
    const { nick, username, realname } = user;
    const fields = [nick, username, shownHost(user), serverOf(network, user).name, realname];
    const isVisible = !user.service && seesUser(context.user, user);
    yield isVisible && fields.some((field) => matchesMask(mask, field)) ? user : steps;
  }
}
