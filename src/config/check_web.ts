import { errorAt, type Problem, warningAt } from "./problem.ts";
import { SECTIONS, type Settings } from "./sections.ts";
import { isDomainName } from "./sections/acme.ts";
import type { SettingsReader } from "./settings_reader.ts";
import { certifiedNames, hasWebPorts } from "./web_address.ts";

/** What [Uploads] and [ACME] need of other sections, and what TLS ports need of [SSL] or [ACME]. */
export function checkWeb(reader: SettingsReader, settings: Settings): Problem[] {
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
