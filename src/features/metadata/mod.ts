import { earlyCommand } from "../../commands/command.ts";
import type { Feature } from "../../commands/feature.ts";
import { CAP } from "../../protocol/capabilities.ts";
import { PROFILE_LIMITS } from "../../protocol/profile_keys.ts";
import type { Profiles } from "./profiles_feature.ts";

const TERMS = `before-connect,max-subs=${PROFILE_LIMITS.subscriptions},` +
  `max-keys=${PROFILE_LIMITS.keys},max-value-bytes=${PROFILE_LIMITS.valueBytes}`;

/** IRCv3 metadata: the profile keys of users and channels. It starts when it is first used. */
export const profiles: Feature<Profiles> = {
  name: "Profiles",
  isOn: () => true,
  demand: {
    // An account may have stored keys.
    byConfig: ({ accounts }) => accounts.enabled,
    // A client that has one is told its own keys in the greeting, and others' keys in WHOIS.
    byCapabilities: CAP["draft/metadata-2"] | CAP["draft/metadata-3"],
  },
  load: () => import("./profiles_feature.ts"),
  capabilities: { "draft/metadata-2": () => TERMS, "draft/metadata-3": () => TERMS },
  commands: [
    earlyCommand({
      name: "METADATA",
      params: { min: 2, max: Infinity },
      help: "METADATA <target> GET <key>... | LIST | SET <key> [<value>] | CLEAR | SYNC\n" +
        "METADATA * SUB <key>... | UNSUB <key>... | SUBS\n" +
        "Read and set keys such as display-name, avatar and pronouns. The target is a nick, a\n" +
        "channel, or * for yourself. SET without a value removes a key. A channel's keys are set by\n" +
        "its operators. SUB tells you of changes to those keys, and SYNC sends their present values.\n" +
        'IRC operators with the privilege "kill" can remove any user\'s keys.',
      run: (context, [target, subcommand, ...params]) =>
        context.ircd.features.running(profiles).run(context, target, subcommand, params),
    }),
  ],
};
