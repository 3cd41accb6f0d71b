// The checks that need more than one section, or a library. All others are in a section's `finish`.

import { type ByteString, toText } from "../protocol/bytes.ts";
import { errorAt, type Problem, warningAt } from "./problem.ts";
import { SECTIONS, type Settings } from "./sections.ts";
import { isDomainName } from "./sections/acme.ts";
import { isPostgresUrl } from "./sections/storage.ts";
import type { SettingsReader } from "./settings_reader.ts";
import { certifiedNames, hasWebPorts } from "./web_address.ts";

/** Finds what is wrong with a configuration whose sections have each been checked alone. */
export async function checkSections(
  reader: SettingsReader,
  settings: Settings,
): Promise<Problem[]> {
  return [
    ...checkStorage(reader, settings),
    ...checkOperatorAccounts(reader, settings),
    ...checkWeb(reader, settings),
    ...checkCertificatePorts(reader, settings),
    ...checkCloakSalt(reader, settings),
    ...await checkFilters(reader),
  ];
}

/** What [Accounts], [History] and [Push] need of other sections. */
function checkStorage(reader: SettingsReader, settings: Settings): Problem[] {
  const problems: Problem[] = [];
  const fail = (feature: "accounts" | "history" | "push", message: string) =>
    problems.push(errorAt(reader.blockOf(SECTIONS[feature]).placeOf("enabled"), message));

  for (const feature of ["accounts", "history"] as const) {
    if (settings[feature].enabled && !settings.storage.database) {
      fail(feature, `[${SECTIONS[feature].name}] needs a "Database" in [Storage]`);
    }
  }
  if (settings.accounts.requireEmail && !settings.mail.server) {
    const place = reader.blockOf(SECTIONS.accounts).placeOf("requireEmail");
    problems.push(errorAt(place, '"RequireEmail" needs a "Server" in [Mail]'));
  }
  if (settings.accounts.offlineMessages && !settings.history.enabled) {
    fail("accounts", '"OfflineMessages" needs "Enabled = yes" in [History]');
  }
  if (settings.push.enabled && !settings.accounts.enabled) {
    fail("push", '[Push] needs "Enabled = yes" in [Accounts]');
  }
  const owned = settings.channels.find(({ founder }) => founder !== "");
  if (owned && !settings.accounts.enabled) {
    fail("accounts", `The "Founder" of ${toText(owned.name)} needs "Enabled = yes" in [Accounts]`);
  }
  const services = settings.servers.find(({ serviceMask }) => serviceMask.length > 0);
  if (settings.accounts.enabled && services) {
    fail(
      "accounts",
      `Built-in accounts can't be used with the "ServiceMask" of ${toText(services.name)}: both ` +
        "would decide who owns a name. Turn off one of them; history works with either",
    );
  }
  return problems;
}

/** Warns of each `Account` of an [Operator] to which nobody can log in. */
function checkOperatorAccounts({ blocks }: SettingsReader, { accounts }: Settings): Problem[] {
  if (accounts.enabled) return [];
  const message = '"Account" has no effect without "Enabled = yes" in [Accounts]';
  return blocks.filter(({ section, values }) => section === SECTIONS.operators && values.account)
    .map((block) => warningAt(block.placeOf("account"), message));
}

/** What [Uploads] and [ACME] need of other sections, and what TLS ports need of [SSL] or [ACME]. */
function checkWeb(reader: SettingsReader, settings: Settings): Problem[] {
  const { accounts, acme, ssl, uploads, web } = settings;
  const problems: Problem[] = [];
  const place = (section: "acme" | "ssl" | "uploads" | "web", property: string) =>
    reader.blockOf(SECTIONS[section]).placeOf(property);

  for (const section of ["uploads", "acme"] as const) {
    if (!settings[section].folder || hasWebPorts(settings)) continue;
    const message = `[${SECTIONS[section].name}] needs a port in [Web]`;
    problems.push(errorAt(place(section, "folder"), message));
  }
  if (uploads.folder && !accounts.enabled) {
    problems.push(errorAt(place("uploads", "folder"), '[Uploads] needs "Enabled" in [Accounts]'));
  }

  if (!acme.folder) {
    const message = 'TLS ports need both "CertFile" and "KeyFile"';
    if (ssl.ports.length > 0 && !(ssl.certFile && ssl.keyFile)) {
      problems.push(warningAt(place("ssl", "ports"), message));
    } else if (web.sslPorts.length > 0 && !ssl.certFile && !ssl.keyFile) {
      problems.push(warningAt(place("web", "sslPorts"), `${message} in [SSL]`));
    }
    return problems;
  }
  if (ssl.certFile || ssl.keyFile) {
    const message = '[ACME] takes the place of "CertFile" and "KeyFile" in [SSL]: keep only one';
    problems.push(errorAt(place("acme", "folder"), message));
  }
  for (const name of certifiedNames(settings).filter((it) => !isDomainName(it))) {
    const message = `[ACME] can't get a certificate for "${name}": set "Domains" to names in DNS`;
    problems.push(errorAt(place("acme", acme.domains.length ? "domains" : "folder"), message));
  }
  return problems;
}

/** Warns of each part of `ClientCertificatePorts` that would have no effect. */
function checkCertificatePorts(
  reader: SettingsReader,
  { ssl, proxy, web, webSocket }: Settings,
): Problem[] {
  const warn = (message: string): Problem =>
    warningAt(reader.blockOf(SECTIONS.ssl).placeOf("clientCertificatePorts"), message);
  if (ssl.clientCertificates === false && ssl.clientCertificatePorts.length > 0) {
    return [warn('No port asks for a certificate, because "ClientCertificates" is off')];
  }
  const forBrowsers = [...web.sslPorts, ...webSocket.sslPorts];
  const forIrc = [...ssl.ports, ...proxy.sslPorts].filter((port) => !forBrowsers.includes(port));
  return ssl.clientCertificatePorts.filter((port) => !forIrc.includes(port))
    .map((port) => warn(`Port ${port} can't ask for a certificate: it is no TLS port for IRC`));
}

/** Warns where `%h` would differ between servers, so that bans on cloaks wouldn't hold. */
function checkCloakSalt(
  reader: SettingsReader,
  { options, servers, storage }: Settings,
): Problem[] {
  const keyed = (["cloakHost", "cloakHostModeX"] as const).find((it) => /%h/i.test(options[it]));
  const hasPeers = servers.some(({ serviceMask }) => serviceMask.length === 0);
  // Servers that share a database share the salt that is kept in it.
  if (!keyed || options.cloakHostSalt || !hasPeers || isPostgresUrl(storage.database)) return [];
  const message = 'Without the same "CloakHostSalt" on all servers, each gives a user another ' +
    "cloak, and a ban on it is evaded by changing servers";
  return [warningAt(reader.blockOf(SECTIONS.options).placeOf(keyed), message)];
}

/**
 * Finds the [Filter] blocks whose pattern can't be used. The library for patterns is loaded only
 * for a configuration that has one.
 */
async function checkFilters({ blocks }: SettingsReader): Promise<Problem[]> {
  const filters = blocks.filter(({ section, values }) =>
    section === SECTIONS.filters && values.pattern
  );
  if (filters.length === 0) return [];
  const { faultOfPattern, MAX_TOTAL_SIZE, sizeOfPattern } = await import("../protocol/patterns.ts");
  const problems: Problem[] = [];
  let totalSize = 0;
  for (const block of filters) {
    const pattern = block.values.pattern as ByteString;
    const place = block.placeOf("pattern");
    const fault = faultOfPattern(pattern);
    if (fault) problems.push(errorAt(place, `"Pattern" ${fault}`));
    else if ((totalSize += sizeOfPattern(pattern)) > MAX_TOTAL_SIZE) {
      return [...problems, errorAt(place, '"Pattern" makes the filters too large together')];
    }
  }
  return problems;
}
