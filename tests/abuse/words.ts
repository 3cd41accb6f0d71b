import * as fc from "fast-check";

/** Parameters of the kinds that have crashed IRC daemons. */
export const AWKWARD = [
  ...[",", ",,,", "*", "?", "0", "-1", "4294967296", "#", "&", "+", "-", "@", "!", "%", "$"],
  ...["__proto__", "#__proto__", "constructor", "%s%n", "\xff\xc3", "\x01", "\x07"],
  ...["bo!~bo", "bo!", "!@", "@irc.test", "~bo%", "#c,#c", "bo,,bo", "@#c", "#c\x07qq"],
  "m".repeat(200),
  "*a".repeat(100),
];

/** Parameters that mean something, so that a line gets past the first check. */
const KINDS = {
  nick: ["al", "bo", "op", "far", "deep", "new", "BO", "al,bo", "~bo@irc.test", "far!~far"],
  channel: ["#c", "#c", "#c", "#d", "#C,#d", "&c", "+c", "&SERVER", "+#c", "0"],
  server: ["irc.test", "one.test", "two.test", "leaf.test", "new.test", "*", "$*.test", "#*.1"],
  modes: ["+o", "-o", "+qahv", "+b", "-b", "+kl", "-kl", "+P", "-P", "+ims", "+xi", "-x", "+a"],
  mask: ["*!*@*", "bo", "m:bo", "a:*", "m:a:", "far!*@*", "*!*@far.example", "127.0.0.1/8"],
  number: ["0", "1", "1", "2", "3", "50", "2h", "9999999999"],
  point: ["*", "msgid=x", "timestamp=2030-01-31T12:00:00.000Z", "timestamp=9999-99-99T0"],
  text: ["text", "two words", "", "\x01VERSION\x01", "%tcuihsnfdlaor,1", "C<1,!#d"],
};

const junk = fc.uint8Array({ maxLength: 12 })
  .map((bytes) => String.fromCharCode(...bytes).replace(/[\0\r\n]/g, ""));
const anyWord = fc.oneof(fc.constantFrom(...AWKWARD, ...Object.values(KINDS).flat()), junk);

/** Mostly what the slot wants: a word of its kind, or one of the words between its bars. */
function fill(slot) {
  const fitting = fc.constantFrom(...Object.hasOwn(KINDS, slot) ? KINDS[slot] : slot.split("|"));
  return fc.oneof({ weight: 9, arbitrary: fitting }, anyWord);
}

function toLine(command, params) {
  return [command, ...params.slice(0, -1), ...params.slice(-1).map((last) => `:${last}`)].join(" ");
}

/** Lines that mostly follow one of `shapes`, as `KICK channel nick`, or else any of `commands`. */
export function anyCommandLine(shapes, commands) {
  const shaped = shapes.map((shape) => {
    const [command, ...slots] = shape.split(" ");
    return fc.tuple(...slots.map(fill)).map((params) => toLine(command, params));
  });
  const loose = fc.tuple(fc.constantFrom(...commands), fc.array(anyWord, { maxLength: 7 }))
    .map(([command, params]) => toLine(command, params));
  return fc.oneof({ weight: 8, arbitrary: fc.oneof(...shaped) }, loose, junk);
}

/** The start of a line, with its closing space: mostly nothing, or else tags. */
export function anyTags(tags) {
  const tag = fc.oneof(
    { weight: 5, arbitrary: fc.constantFrom(...tags, "__proto__=x", "=") },
    junk,
  );
  const some = fc.array(tag, { maxLength: 3 }).map((all) => `@${all.join(";")} `);
  return fc.oneof({ weight: 3, arbitrary: fc.constant("") }, some);
}
