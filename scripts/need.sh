#!/bin/sh
# Installs those of the given Debian packages that are missing, saying so first.
set -eu

if ! command -v dpkg-query >/dev/null; then
	echo "This is not Debian or Ubuntu, so make sure that you have the likes of: $*" >&2
	exit 0
fi

missing=
for package; do
	dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing the missing system packages:$missing" >&2
sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
$sudo apt-get update -qq >&2
# shellcheck disable=SC2086
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >&2
