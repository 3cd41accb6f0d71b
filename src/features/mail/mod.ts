import { sendsMail } from "../../commands/accounts/mail.ts";
import type { Feature } from "../../commands/feature.ts";

/** Hands the daemon's e-mail to the server that `[Mail]` names. */
export const mail: Feature = {
  name: "Mail",
  isOn: sendsMail,
  load: () => import("./mail_feature.ts"),
};
