import { type ByteString, toText } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { CHANNEL_MODE } from "../../protocol/modes.ts";
import { hasChannelPrefix, isRegistrable, isValidChannelName } from "../../protocol/names.ts";
import { completeModeLines, maskKeys } from "../mode_lines.ts";
import { bytes, flag, integer, type Option, path, secret } from "../option.ts";
import { listSection } from "../section.ts";

const modeLines: Option<readonly ByteString[]> = {
  key: "Modes",
  kind: "string",
  doc: "Modes as in a MODE command, such as `+tnk secret` or `+b *!*@example.net`. May be " +
    "repeated; the lines apply in order. As in ngIRCd, a `k` without a usable key or an " +
    "`l` without a usable limit keeps users from joining.",
  default: [],
  parse: (written, { previous }) => written ? [...previous, written] : previous,
  show: (lines) => lines.map((line) => toText(maskKeys(line))),
};

export const channel = listSection({
  name: "Channel",
  doc: "One block for each channel that exists from the start and stays when empty (mode `P`).",
  listedBy: "name",
  options: {
    name: bytes("Name", "The channel's name. Without a prefix it gets `#`.", {
      parse(written, { warn }) {
        const name = written === "" || hasChannelPrefix(written) ? written : `#${written}`;
        if (name === "" || isValidChannelName(name)) return name;
        warn(`is no channel name: at most ${LIMITS.channelName} bytes, without space, "," or ":"`);
        return "";
      },
    }),
    modeLines,
    key: secret(
      "Key",
      "Older form of `Modes = +k KEY`. Used only if `Modes` has a `k` without a key.",
    ),
    maxUsers: integer(
      "MaxUsers",
      "Older form of `Modes = +l LIMIT`. Used only if `Modes` has an `l` without a limit.",
    ),
    topic: bytes("Topic", "The topic that it starts with."),
    founder: bytes(
      "Founder",
      "The account that [owns the channel](channels.md#for-administrators). Each name is " +
        "applied only once, so a later transfer stays. Needs `[Accounts] Enabled`.",
    ),
    autojoin: flag("Autojoin", "Each new user joins it, if its modes let them."),
    keyFile: path(
      "KeyFile",
      "A file of further keys, as lines of `user:nick:key`, where user and nick may contain " +
        "`*`. Read at each JOIN while the channel has mode `k`.",
      { mustBeReadable: true },
    ),
  },
  finish({ name, founder, modeLines, key, maxUsers }, { warn, fail }) {
    if (founder && name && !isRegistrable(name)) {
      fail("founder", '"Founder" needs a channel whose name begins with "#"');
    }
    const { lines, used, complaints } = completeModeLines(modeLines, {
      [CHANNEL_MODE.key]: key,
      [CHANNEL_MODE.limit]: maxUsers ? String(maxUsers) : "",
    });
    if (key && !used.has(CHANNEL_MODE.key)) {
      warn("key", '"Key" has no effect without a bare "k" in "Modes": write "Modes = +k KEY"');
    }
    if (maxUsers && !used.has(CHANNEL_MODE.limit)) {
      warn(
        "maxUsers",
        `"MaxUsers" has no effect without a bare "l" in "Modes": write "Modes = +l ${maxUsers}"`,
      );
    }
    for (const complaint of complaints) warn("modeLines", complaint);
    return {
      /** The arguments of MODE commands, with `Key` and `MaxUsers` filled in. */
      modes: lines,
    };
  },
});
