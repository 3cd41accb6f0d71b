import type { ByteString } from "./bytes.ts";
import { foldCase } from "./fold_case.ts";

/** The items of a comma-separated parameter, without empty ones. */
export function splitList(list: ByteString): ByteString[] {
  if (list.includes(",")) return list.split(",").filter((item) => item !== "");
  return list ? [list] : [];
}

/** The names of a comma-separated parameter, each once, in its first spelling. */
export function distinctNames(list: ByteString): ByteString[] {
  return Array.from(Map.groupBy(splitList(list), foldCase).values(), ([first]) => first!);
}

export function splitWords(text: ByteString): ByteString[] {
  return text.split(" ").filter((word) => word !== "");
}

/** Joins items into as few texts of at most `room` bytes as their order allows. */
export function* pack(
  items: Iterable<ByteString>,
  room: number,
  separator: ByteString = " ",
): Generator<ByteString> {
  let text = "";
  for (const item of items) {
    if (text && text.length + separator.length + item.length > room) {
      yield text;
      text = "";
    }
    text = text ? text + separator + item : item;
  }
  if (text) yield text;
}
