import type { Scale, Scenario } from "../scenario.ts";
import { alwaysOn } from "./always_on.ts";
import { browser } from "./browser.ts";
import { burst } from "./burst.ts";
import { chat, crowd, direct, fanout, history, mixed } from "./conversations.ts";
import { filters } from "./filters.ts";
import { idle, start } from "./footprint.ts";
import { growth } from "./growth.ts";
import { overload } from "./overload.ts";
import { registry } from "./registry.ts";
import { store } from "./store.ts";
import { tls, tlsFanout, wss } from "./tls.ts";

/** In the order of the report. */
export const SCENARIOS: ReadonlyMap<string, (scale: Scale) => Scenario> = new Map(
  Object.entries({
    tls,
    "tls-fanout": tlsFanout,
    wss,
    overload,
    fanout,
    chat,
    direct,
    crowd,
    idle,
    start,
    growth,
    history,
    filters,
    mixed,
    burst,
    store,
    registry,
    "always-on": alwaysOn,
    browser,
  }),
);
