#!/usr/bin/env bash
# Installs the Debian packages that `deno task test:interop` talks to. Run it as root.
# The tests start their own copies, so no daemon is started here, nor enabled for the next boot.
set -euo pipefail

packages=(
  anope atheme-services chromium fail2ban haproxy inspircd irssi limnoria ngircd openssl pebble
  pgbouncer rbldnsd postgresql python3-aiosmtpd strace systemd weechat-headless
  # The tests of installing need these.
  git iproute2 mandoc
  # The web client prefers these, so its tests and screenshots get the same layout everywhere.
  fonts-inter fonts-noto-color-emoji
)

missing=()
for package in "${packages[@]}"; do
  status=$(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null || true)
  [[ $status == installed ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

if ((EUID != 0)); then
  echo "Run this as root to install: ${missing[*]}" >&2
  exit 1
fi

# A package's install script asks policy-rc.d before it starts a service; 101 means no.
policy=/usr/sbin/policy-rc.d
saved=$policy.before-denircd
restore_policy() {
  rm -f "$policy"
  if [[ -e $saved || -L $saved ]]; then mv "$saved" "$policy"; fi
}
if [[ -e $policy || -L $policy ]]; then mv "$policy" "$saved"; fi
trap restore_policy EXIT
printf '#!/bin/sh\nexit 101\n' >"$policy"
chmod 755 "$policy"

apt-get update -qq
DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}"

# Each service is named after its package. One that was installed before is left as it was.
for package in "${missing[@]}"; do
  if [[ -e /etc/init.d/$package ]]; then update-rc.d "$package" disable; fi
  rm -f /etc/systemd/system/*.wants/"$package".service
done
