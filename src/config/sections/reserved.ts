import { LIMITS } from "../../protocol/limits.ts";
import { bytes, list } from "../option.ts";
import { listSection } from "../section.ts";

export const reserved = listSection({
  name: "Reserved",
  doc: "Nicks that only IRC operators may take. Write one block for each reason.",
  listedBy: "nicks",
  options: {
    nicks: list("Nicks", "Nicks, or masks such as `*Serv`.", {
      check: (mask) =>
        /[ !@]/.test(mask)
          ? "has a mask that no nick matches: separate nicks by commas"
          : undefined,
    }),
    reason: bytes("Reason", "What a user who asks for one is told.", {
      default: "Nickname is reserved",
      maxBytes: LIMITS.kickReason,
    }),
  },
});
