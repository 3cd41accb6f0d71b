import { toText } from "../protocol/bytes.ts";
import { errorAt, type Problem } from "./problem.ts";
import { SECTIONS, type Settings } from "./sections.ts";
import type { SettingsReader } from "./settings_reader.ts";

/** What [Accounts], [History] and [Push] need of other sections. */
export function checkStorage(reader: SettingsReader, settings: Settings): Problem[] {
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
