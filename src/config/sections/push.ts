import { checkAddressRange, flag, list, path, text } from "../option.ts";
import { section } from "../section.ts";

export const push = section({
  name: "Push",
  doc: "Notifications on phones and in browsers, by Web Push. See [Sending push " +
    "notifications](push.md).",
  options: {
    enabled: flag(
      "Enabled",
      "Push private messages and mentions to the devices of an account while none is active.",
    ),
    contact: text(
      "Contact",
      "Where the operators of push services can reach you: a `mailto:` or `https://` URL.",
      { kind: "URL", defaultDoc: "`AdminEMail`, or else `https://` and the server's name" },
    ),
    allowAddresses: list(
      "AllowAddresses",
      "Private addresses and CIDR ranges that are allowed as push services. Any account can " +
        "then make the daemon send requests to any port at these addresses.",
      { check: checkAddressRange },
    ),
    caFile: path(
      "CAFile",
      "A PEM file of the authorities to trust for push services' certificates.",
      { mustBeReadable: true, defaultDoc: "the system's" },
    ),
  },
  finish({ contact }, { fail }) {
    if (contact !== "" && !/^(?:mailto:\S+@|https:\/\/)\S+$/.test(contact)) {
      fail("contact", '"Contact" in [Push] takes a URL such as "mailto:irc@example.org"');
    }
  },
});
