import type { Message } from "../protocol/message.ts";
import { formatTime, type Stamp } from "../protocol/stamp.ts";
import { thisServer } from "../state/network.ts";
import type { Codec } from "./codec.ts";
import { decode } from "./decode.ts";
import { greet, shakeHands } from "./handshake/shake_hands.ts";
import { LinkError } from "./link_error.ts";
import { burst } from "./render/burst.ts";
import { render } from "./render/render.ts";

/** ngIRCd's protocol IRC+, with the RFCs below it and denircd's extensions above it. */
export const IRC_PLUS: Codec = {
  credentials({ pass: [password], server }) {
    if (server.length < 2 || server.length > 4) throw new LinkError("Syntax error in SERVER");
    return { name: server[0]!, password };
  },
  answer(host, connection, block, greeting) {
    greet(host.config, connection, block, greeting);
    return shakeHands(host, connection, block, greeting);
  },
  open: (peers, link) => ({
    decode: (line) => decode(peers, link, line),
    render(change, circumstances) {
      const lines = render(change, link, circumstances);
      return link.dialect.tags ? lines.map((line) => stamped(line, change.stamp)) : lines;
    },
    burst: (network, now) => burst(network, link, peers.host.config, now),
    ping(network) {
      const { name } = thisServer(network);
      return { source: name, command: "PING", params: [name] };
    },
  }),
};

function stamped(message: Message, { id, time }: Stamp): Message {
  const tags = new Map([["time", formatTime(time)], ["msgid", id], ...message.tags ?? []]);
  return { ...message, tags };
}
