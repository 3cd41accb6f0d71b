/**
 * The Debian package's unit and configuration, made from those in conf/. Those take ngIRCd's place,
 * with its user and its files. The package's have their own, so that both servers can be installed.
 */

export function packagedUnit(unit: string): string {
  return edited(unit, [
    [/^Description=.*/m, "$&\nDocumentation=man:denircd(8) man:denircd.conf(5)"],
    [/^Conflicts=ngircd\.service\n/m, ""],
    [/^ExecStart=.*/m, "ExecStart=/usr/bin/denircd --config /etc/denircd/denircd.conf"],
    [/^(#.*\n)*User=irc\nGroup=irc$/m, "User=denircd\nGroup=denircd"],
    [/^RuntimeDirectory=ngircd$/m, "RuntimeDirectory=denircd"],
    [/\/run\/ngircd/g, "/run/denircd"],
  ]);
}

export function packagedConfig(sample: string): string {
  return edited(sample, [
    [/= data\//g, "= /var/lib/denircd/"],
    [/\/etc\/ngircd\//g, "/etc/denircd/"],
    // With these set, a database that root's `account add` makes belongs to the service's user.
    [/;(Server[UG]ID) = irc$/gm, "$1 = denircd"],
    [/docs\/\S+\.md/g, "/usr/share/doc/denircd/$&"],
  ]);
}

/** Fails if a pattern no longer matches, so that a change in conf/ can't spoil the package. */
function edited(text: string, edits: [RegExp, string][]): string {
  for (const [pattern, replacement] of edits) {
    if (text.search(pattern) < 0) throw new Error(`A file in conf/ no longer has ${pattern}`);
    text = text.replace(pattern, replacement);
  }
  return text;
}
