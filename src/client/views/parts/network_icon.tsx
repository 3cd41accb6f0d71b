import { useState } from "preact/hooks";
import type { ChatState } from "../../state/model.ts";
import { networkIcon, OWN_ICON } from "../../state/queries.ts";

interface Props {
  /** Undefined until the server has answered. */
  server: ChatState | undefined;
  size: number;
}

/** The network's picture. The client's own stands in for one that has expired or been deleted. */
export function NetworkIcon({ server, size }: Props) {
  const [broken, setBroken] = useState("");
  const wanted = server ? networkIcon(server) : OWN_ICON;
  const path = wanted === broken ? OWN_ICON : wanted;
  return <img src={path} alt="" width={size} height={size} onError={() => setBroken(wanted)} />;
}
