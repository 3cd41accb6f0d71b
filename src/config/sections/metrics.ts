import { toText } from "../../protocol/bytes.ts";
import { checkAddress, port, text } from "../option.ts";
import { section } from "../section.ts";

const LOOPBACK = "127.0.0.1";

export const metrics = section({
  name: "Metrics",
  doc: "`/metrics` for Prometheus and `/healthz`, over HTTP. See " +
    "[Metrics](operating.md#metrics).",
  options: {
    listen: text("Listen", "The address to listen on. Whoever can reach it can read the figures.", {
      default: LOOPBACK,
      parse(written, { fail }) {
        const complaint = written && checkAddress(written);
        if (complaint) fail(complaint);
        return toText(written) || LOOPBACK;
      },
    }),
    port: port("Port", "The port; 0 for none."),
  },
});
