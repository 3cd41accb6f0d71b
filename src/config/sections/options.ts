import { FACILITIES } from "../../log/create_log.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { channelModesOfKind, USER_MODES } from "../../protocol/modes.ts";
import { CHANNEL_TYPES } from "../../protocol/names.ts";
import { autoFlag, bytes, flag, letters, type Option, path, text } from "../option.ts";
import { checkedPassword } from "../password_options.ts";
import { section } from "../section.ts";

const predefChannelsOnly = flag(
  "PredefChannelsOnly",
  "With `yes` users can create no channels, and with `no` all types.",
);

/** Three hashes of eight digits, with dots between them. */
const KEYED_CLOAK_BYTES = 26;

/** The template of a cloak. It becomes a part of masks, so it can't hold what separates those. */
function cloak(key: string, doc: string): Option<ByteString> {
  const plain = bytes(key, doc, { maxBytes: LIMITS.host });
  return {
    ...plain,
    parse(written, reading) {
      const template = plain.parse(written, reading);
      const usable = template.replace(/[ !]/g, "-");
      if (usable !== template) reading.warn(`can't hold a space or "!": using "${toText(usable)}"`);
      const filled = usable.replace(/%h/gi, "0".repeat(KEYED_CLOAK_BYTES));
      if (filled.length > LIMITS.host) {
        reading.warn(`is longer than ${LIMITS.host} bytes once "%h" is filled in, and will be cut`);
      }
      return usable;
    },
  };
}

export const options = section({
  name: "Options",
  doc: "Features to turn on and off.",
  options: {
    allowedChannelTypes: letters(
      "AllowedChannelTypes",
      "Prefixes of the channels that users may create. Empty: only existing channels can be joined.",
      { allowed: CHANNEL_TYPES, default: CHANNEL_TYPES },
    ),
    allowRemoteOper: flag(
      "AllowRemoteOper",
      "Operators of other servers may administer this one, with CONNECT, SQUIT, GLINE, FILTER " +
        "and LOCKDOWN.",
    ),
    chrootDir: path(
      "ChrootDir",
      "Becomes the root directory once the ports are bound. Files that are read later, as at " +
        "a reload, must be inside it.",
    ),
    cloakHost: cloak(
      "CloakHost",
      "Shown in place of every user's host. `%h` stands for a keyed hash of the address, in " +
        "[three parts](moderation.md#cloaks), and `%x` for ngIRCd's hash of the real host.",
    ),
    cloakHostModeX: cloak(
      "CloakHostModeX",
      "Shown in place of the host of users with mode `x`; `%h` and `%x` as in `CloakHost`. " +
        "If this is empty, the server's name is shown, and ordinary users can't set the mode.",
    ),
    cloakHostSalt: bytes(
      "CloakHostSalt",
      "The key of `%h`, and the salt of `%x`. The same salt gives the same `%x` as in ngIRCd, whose " +
        "hash (lookup3, 32 bits) is not cryptographic.",
      {
        maxBytes: LIMITS.host,
        secret: true,
        defaultDoc:
          "a random one that is kept in the database; without a database, a new one at each start",
      },
    ),
    cloakUserToNick: flag("CloakUserToNick", "A user's user name and real name become the nick."),
    connectIPv4: flag("ConnectIPv4", "Outgoing links may use IPv4.", true),
    connectIPv6: flag("ConnectIPv6", "Outgoing links may use IPv6.", true),
    defaultChannelModes: letters(
      "DefaultChannelModes",
      "Modes, without parameters, of each channel that a user creates.",
      { allowed: channelModesOfKind("flag") },
    ),
    defaultUserModes: letters(
      "DefaultUserModes",
      "Modes set on each new user. Modes that only an operator or a server may set are " +
        "ignored.",
      { allowed: [...USER_MODES.keys()].join("") },
    ),
    dns: flag(
      "DNS",
      "Look up each client's host name, and check that it resolves back to the address.",
      true,
    ),
    ident: flag(
      "Ident",
      "Ask each client's host for the user name (RFC 1413). An answer replaces `~name`.",
      true,
    ),
    includeDir: path(
      "IncludeDir",
      "A folder whose `*.conf` files are read after the main file, in the order of their names.",
      { defaultDoc: "`ngircd.conf.d` in the [standard folder](#files); none with `--config`" },
    ),
    morePrivacy: flag(
      "MorePrivacy",
      "Hide idle and sign-on times, PART and QUIT reasons, and WHOWAS. Show a channel's " +
        "NAMES only to its members.",
    ),
    noticeBeforeRegistration: flag(
      "NoticeBeforeRegistration",
      "Tell connecting clients about the look-ups, with `NOTICE *`.",
    ),
    operCanUseMode: flag(
      "OperCanUseMode",
      "Operators with the privilege `channels` may change the modes of any channel.",
    ),
    operChanPAutoOp: flag(
      "OperChanPAutoOp",
      "Operators with the privilege `channels` get `+o` on joining a `+P` channel.",
      true,
    ),
    operServerMode: flag(
      "OperServerMode",
      "Changes made through `OperCanUseMode` appear to come from the server.",
    ),
    pam: autoFlag(
      "PAM",
      "Check each client's user name and password with PAM.",
      "on where `/etc/pam.d` has the service's file and no `Password` is set",
    ),
    pamAccountCheck: flag(
      "PAMAccountCheck",
      "Under PAM, also run the `account` rules, which turn away expired and locked accounts.",
    ),
    pamIsOptional: flag("PAMIsOptional", "Under PAM, admit clients with no password, as `~name`."),
    pamServiceName: text("PAMServiceName", "The file in `/etc/pam.d` to use.", {
      default: "ngircd",
    }),
    requireAuthPing: flag("RequireAuthPing", "A client must answer a PING before it is admitted."),
    scrubCTCP: flag("ScrubCTCP", "Drop CTCP messages, DCC included, but let ACTION pass."),
    syslogFacility: text(
      "SyslogFacility",
      "Where syslog files the messages: `daemon`, `auth`, `user`, `local0` to `local7` and so on.",
      {
        default: "local5",
        parse(written, { previous, warn }) {
          const facility = toText(written).toLowerCase();
          if (Object.hasOwn(FACILITIES, facility)) return facility;
          warn(`is no syslog facility: using "${previous}"`);
          return previous;
        },
      },
    ),
    utf8Only: flag(
      "UTF8Only",
      "Refuse clients' lines that are not UTF-8, and send clients only UTF-8. Turns CHARCONV " +
        "off.",
    ),
    webircPassword: checkedPassword(
      "WebircPassword",
      "The password that a web gateway must send with WEBIRC to give its users' addresses.",
    ),
  },
  olderKeys: [
    { option: flag("NoticeAuth", "It means the same."), successor: "noticeBeforeRegistration" },
    {
      option: {
        ...predefChannelsOnly,
        parse: (written, reading) =>
          predefChannelsOnly.parse(written, { ...reading, previous: false }) ? "" : CHANNEL_TYPES,
      },
      successor: "allowedChannelTypes",
    },
  ],
  finish({ defaultUserModes }, { warn }) {
    const reserved = [...defaultUserModes].filter((mode) => USER_MODES.get(mode)?.setBy !== "user");
    if (reserved.length > 0) {
      warn(
        "defaultUserModes",
        `Users can't set "${reserved.join("")}", so neither does "DefaultUserModes"`,
      );
    }
  },
});
