import { command } from "../../commands/command.ts";
import type { Feature } from "../../commands/feature.ts";
import type { PushFeature } from "./push_feature.ts";

/** The longest WEBPUSH line. The endpoints of some push services don't fit the usual 510 bytes. */
export const MAX_WEBPUSH_LINE = 1200;

/** Web Push: tells an account's devices of private messages and mentions while none is active. */
export const push: Feature<PushFeature> = {
  name: "Push",
  isOn: (config) => config.push.enabled,
  load: () => import("./push_feature.ts"),
  capabilities: { "draft/webpush": () => "", "soju.im/webpush": () => "" },
  isupport(_config, features) {
    const running: PushFeature | undefined = features.running(push);
    return running ? [`VAPID=${running.publicKey}`] : [];
  },
  commands: [
    command({
      name: "WEBPUSH",
      params: { min: 0, max: Infinity },
      maxLine: MAX_WEBPUSH_LINE,
      penalty: 1,
      help: "WEBPUSH REGISTER <endpoint> <keys> | UNREGISTER <endpoint>\n" +
        "Begin or end push notifications to a device of your account. Your client sends this.",
      run: (context, params) => context.ircd.features.running(push).webpush(context, params),
    }),
  ],
};
