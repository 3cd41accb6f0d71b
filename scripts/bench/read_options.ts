import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { positiveNumber } from "./load/positive_number.ts";
import { PEERS } from "./programs.ts";
import { SCENARIOS } from "./scenarios/mod.ts";

export function readOptions(args: string[]) {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      runs: { type: "string", default: "1" },
      scale: { type: "string", default: "1" },
      peers: { type: "string", default: PEERS.join() },
      executable: { type: "string" },
      write: { type: "boolean", default: false },
      redraw: { type: "boolean", default: false },
    },
  });
  const scale = positiveNumber("scale", values.scale, 1);
  if (values.write && scale < 1) throw new Error("--write records only runs at full scale");
  if (values.redraw && args.length > 1) throw new Error("--redraw takes no other arguments");
  const names = [...SCENARIOS.keys()];
  return {
    ...values,
    scale,
    runs: positiveNumber("runs", values.runs, 99, true),
    executable: values.executable && resolve(values.executable),
    peers: values.peers.split(",").filter(Boolean).map((name) => oneOf(PEERS, name, "peer")),
    scenarios: positionals.length ? positionals.map((it) => oneOf(names, it, "scenario")) : names,
  };
}

function oneOf<T extends string>(known: readonly T[], name: string, kind: string): T {
  const found = known.find((it) => it === name);
  if (!found) throw new Error(`There is no ${kind} "${name}". Choose from: ${known.join(", ")}`);
  return found;
}
