import { reasonOf } from "../log/error_text.ts";
import type { ByteString, Text } from "../protocol/bytes.ts";
import type { Block } from "./block.ts";
import { checkSections } from "./check_sections.ts";
import type { Config } from "./config.ts";
import { findConfig, isAbsent, usualFolders } from "./find_config.ts";
import { parseHelpFile } from "./help_file.ts";
import { checkKeyFile } from "./key_file.ts";
import { dirname, join, resolve } from "./paths.ts";
import { type Place, type Problem, warningAt } from "./problem.ts";
import { isComment, readLines } from "./read_lines.ts";
import type { Section } from "./section.ts";
import { SECTIONS } from "./sections.ts";
import { SettingsReader } from "./settings_reader.ts";

export interface LoadedConfig {
  readonly config: Config;
  readonly problems: Problem[];
  /** Whether no file sets any key. */
  readonly isEmpty: boolean;
  /** Where a key of a section that exists once was set. */
  placeOf(section: Section, property: string): Place;
}

const DEFAULT_PORT = 6667;

/**
 * Reads a configuration with the files that it names, and never throws. Without a path it takes
 * the first ngircd.conf of the standard folders, or else the defaults. As in ngIRCd, paths mean
 * what they mean to the process now: outside `ChrootDir` at start, and inside it at a reload.
 */
export async function loadConfig(
  given: Text | undefined,
  standardFolders: readonly [Text, ...Text[]] = usualFolders(),
): Promise<LoadedConfig> {
  const path = given === undefined ? await findConfig(standardFolders) : resolve(given);
  const guessed = await readConfig(path, given === undefined, standardFolders, "");
  // The files themselves name their charset, so they have to be read again once it is known.
  const { fileCharset } = guessed.config.global;
  return fileCharset
    ? readConfig(path, given === undefined, standardFolders, fileCharset)
    : guessed;
}

async function readConfig(
  path: Text | undefined,
  readsDropIns: boolean,
  standardFolders: readonly [Text, ...Text[]],
  charset: Text,
): Promise<LoadedConfig> {
  const folder = standardFolders.find((it) => path && it === dirname(path)) ?? standardFolders[0];
  const reader = new SettingsReader(path ?? "defaults", charset);
  const global = reader.blockOf(SECTIONS.global);
  const options = reader.blockOf(SECTIONS.options);
  global.values.motdFile = join(folder, "ngircd.motd");
  const dropIns = join(folder, "ngircd.conf.d");
  if (readsDropIns) options.values.includeDir = dropIns;

  if (path !== undefined) await readSettings(reader, path, "error");
  const includedFiles: Text[] = [];
  for (const file of await useFile(reader, options, "includeDir", listIncluded) ?? []) {
    if (file !== path && await readSettings(reader, file, "warning")) includedFiles.push(file);
  }
  if (path === join(folder, "ngircd.conf")) await warnOfUnreadDropIns(reader, options, dropIns);

  const settings = reader.finish();
  reader.problems.push(...await checkSections(reader, settings));
  const { motdPhrase, ports } = settings.global;
  const { ssl, webSocket, web, proxy } = settings;
  const portLists = [
    ports,
    ssl.ports,
    webSocket.ports,
    webSocket.sslPorts,
    web.ports,
    web.sslPorts,
    proxy.ports,
    proxy.sslPorts,
  ];
  if (portLists.flat().length === 0) global.values.ports = [DEFAULT_PORT];
  if (motdPhrase) global.values.motdFile = "";
  const readTexts = (file: Text) => readTextFile(reader, file);
  const motd = motdPhrase ? [motdPhrase] : await useFile(reader, global, "motdFile", readTexts);
  const helpTopics = parseHelpFile(await useFile(reader, global, "helpFile", readTexts) ?? []);
  await checkFilesAreReadable(reader, settings.options.chrootDir);
  return {
    config: deepFreeze({ ...settings, path, includedFiles, motd, helpTopics }),
    problems: reader.problems,
    isEmpty: reader.blocks.every((block) => block.isEmpty),
    placeOf: (section, property) => reader.blockOf(section).placeOf(property),
  };
}

async function readSettings(
  reader: SettingsReader,
  file: Text,
  severity: Problem["severity"],
): Promise<boolean> {
  try {
    reader.read(file, await readLines(file, reader.charset));
    return true;
  } catch (error) {
    const message = `Can't read the configuration: ${reasonOf(error)}`;
    reader.problems.push({ severity, file, message, unreadPath: file });
    return false;
  }
}

async function listIncluded(folder: Text): Promise<Text[]> {
  const names = await Array.fromAsync(Deno.readDir(folder), ({ name }) => name);
  return names.filter((name) => /.\.conf$/.test(name)).sort().map((name) => resolve(folder, name));
}

/** Up to release 26, ngIRCd read this folder with `--config` too, and it may hold the password. */
async function warnOfUnreadDropIns(
  reader: SettingsReader,
  options: Block,
  folder: Text,
): Promise<void> {
  const place = options.placeOf("includeDir");
  if (options.values.includeDir !== "" || place.line !== undefined) return;
  if ((await listIncluded(folder).catch(() => [])).length === 0) return;
  reader.warn(place, `With --config, "${folder}" is read only if "IncludeDir" names it`);
}

async function readTextFile(reader: SettingsReader, path: Text): Promise<ByteString[]> {
  const lines = await readLines(path, reader.charset);
  reader.checkCharset(path, lines);
  return lines.map(({ text }) => text);
}

/** Opens the path that an option holds, and warns if that fails, unless only a default is absent. */
async function useFile<T>(
  reader: SettingsReader,
  block: Block,
  property: string,
  open: (path: Text) => Promise<T>,
): Promise<T | undefined> {
  const path = String(block.values[property]);
  if (path === "") return undefined;
  try {
    return await open(path);
  } catch (error) {
    const place = block.placeOf(property);
    const key = block.section.options[property]?.key;
    if (place.line !== undefined || !isAbsent(error)) {
      const message = `Can't read ${key} "${path}": ${reasonOf(error)}`;
      reader.problems.push({ ...warningAt(place, message), unreadPath: path });
    }
    return undefined;
  }
}

async function checkFilesAreReadable(reader: SettingsReader, chrootDir: Text): Promise<void> {
  const checkKeys = async (path: Text): Promise<void> => {
    // A channel's key file is always read inside ChrootDir. At a reload the process is in there
    // already, so the plain path is tried too.
    const lines = await readLines(chrootDir ? join(chrootDir, path) : path, reader.charset)
      .catch(() => readLines(path, reader.charset));
    reader.checkCharset(path, lines, ({ text }) => !isComment(text));
    reader.problems.push(...checkKeyFile(path, lines));
  };
  for (const block of reader.blocks) {
    const read: (path: Text) => Promise<unknown> = block.section === SECTIONS.channels
      ? checkKeys
      : Deno.readFile;
    for (const [property, option] of Object.entries(block.section.options)) {
      if (option.mustBeReadable) await useFile(reader, block, property, read);
    }
  }
}

function deepFreeze<T>(value: T): T {
  if (typeof value !== "object" || value === null) return value;
  for (const part of value instanceof Map ? value.values() : Object.values(value)) deepFreeze(part);
  return Object.freeze(value);
}

/** Whether a configuration has no error. It may have warnings. */
export function isUsable({ problems }: LoadedConfig): boolean {
  return problems.every(({ severity }) => severity !== "error");
}
