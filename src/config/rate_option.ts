import type { Option } from "./option.ts";

/** So many times within so many seconds. A count of 0 sets no limit. */
interface Rate {
  readonly count: number;
  readonly seconds: number;
}

/** A key whose value is `count:seconds`, or 0 for no limit. It is undefined where it is unset. */
export function rate(key: string, doc: string, defaultDoc: string): Option<Rate | undefined> {
  return {
    key,
    doc,
    kind: "count:seconds",
    default: undefined,
    defaultDoc,
    parse(written, { fail }) {
      if (written === "") return undefined;
      if (written === "0") return { count: 0, seconds: 0 };
      const [, count, seconds] = /^([1-9]\d{0,5}):([1-9]\d{0,5})$/.exec(written) ?? [];
      if (count) return { count: Number(count), seconds: Number(seconds) };
      fail('should be like "10:60", for 10 in 60 seconds, or 0');
      return undefined;
    },
    show: (value) => [!value ? "" : value.count === 0 ? "0" : `${value.count}:${value.seconds}`],
  };
}
