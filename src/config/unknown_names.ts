import type { Text } from "../protocol/bytes.ts";
import type { Section } from "./section.ts";
import { SECTIONS } from "./sections.ts";
import { suggest } from "./suggest.ts";

const ALL: readonly Section[] = Object.values(SECTIONS);

function keysOf({ options, olderKeys = [] }: Section): string[] {
  return [...Object.values(options), ...olderKeys.map(({ option }) => option)].map((o) => o.key);
}

export function describeUnknownSection(name: Text): Text {
  const meant = /^features$/i.test(name) ? "Options" : suggest(name, ALL.map(({ name }) => name));
  return `Unknown section [${name}] is ignored${meant ? `: did you mean [${meant}]?` : ""}`;
}

/** Says why `key` has no effect in `section` (or outside any), and what was probably meant. */
export function describeUnknownKey(key: Text, section: Section | undefined): Text {
  const where = section ? `in [${section.name}]` : "outside a known section";
  if (/^password$/i.test(key)) {
    const hint = section === SECTIONS.servers
      ? 'a link has "MyPassword" and "PeerPassword"'
      : section === SECTIONS.channels
      ? 'a channel\'s key is set with "Modes = +k KEY"'
      : "it belongs in [Global] or [Operator]";
    return `PASSWORD IGNORED: "Password" ${where} PROTECTS NOTHING: ${hint}`;
  }
  return `Unknown key "${key}" ${where} is ignored${hintFor(key, section)}`;
}

function hintFor(key: Text, section: Section | undefined): Text {
  // Releases before 18 had "SSLPorts", "NoDNS" and their like in [Global].
  if (section === SECTIONS.global && /^sslports$/i.test(key)) {
    return ': did you mean "Ports" in [SSL]?';
  }
  const everyKey = ALL.flatMap(keysOf);
  const anywhere = suggest(key, everyKey) ?? suggest(key.replace(/^(?:ssl|no)/i, ""), everyKey);
  const nearby = section && suggest(key, keysOf(section));
  const misplaced = anywhere?.toLowerCase() === key.toLowerCase();
  if (nearby && !(misplaced && !section.listedBy)) return `: did you mean "${nearby}"?`;
  if (!anywhere) return "";
  const homes = ALL.filter((home) => home !== section && keysOf(home).includes(anywhere))
    .map(({ name }) => `[${name}]`).join(" or ");
  return misplaced ? `: it belongs in ${homes}` : `: did you mean "${anywhere}" in ${homes}?`;
}
