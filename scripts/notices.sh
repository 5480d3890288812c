#!/bin/sh
# Writes the licences of all that is linked into some programs, and a bill of materials for each:
# notices.sh VERSION FOLDER PROGRAM...
set -eu
version=$1
folder=$2
shift 2
export LC_ALL=C

section() { printf '\n========================================================================\n%s\n\n' "$1"; }

# A module may bundle others' work, such as C code or fonts, with its licence beside it.
licence_files() {
	(cd "$1" && find . \( -name testdata -o -name .github \) -prune -o -type f ! -name '*.go' \
		\( -iname 'licen[cs]e*' -o -iname 'copying*' -o -name 'NOTICE*' -o -name PATENTS -o -path '*/gofont/ttfs/README' \) \
		-print | cut -c 3- | sort)
}

quote_module() {
	source=$(go list -m -f '{{.Dir}}' "$1")
	files=$(licence_files "$source")
	if [ -z "$files" ]; then
		echo "$1 has no licence file, so it cannot be shipped" >&2
		exit 1
	fi
	echo "$files" | while read -r file; do
		section "$1 $2: $file"
		cat "$source/$file"
	done
}

mkdir -p "$folder/bom"
modules=$(go version -m "$@" | awk '$1 == "dep" { print $2, $3 }' | sort -u)
{
	echo "Keywright $version includes the work below, and SQLite, which is in the public domain."
	section "The Go standard library, $(go env GOVERSION)"
	# Debian's Go keeps its licence apart.
	cat "$(go env GOROOT)/LICENSE" 2>/dev/null || cat /usr/share/doc/golang-*-src/copyright
	echo "$modules" | while read -r module module_version; do quote_module "$module" "$module_version"; done
	for package in ${DEBIAN_PARTS:-}; do
		section "$package"
		cat "/usr/share/doc/$package/copyright"
	done
} >"$folder/THIRD-PARTY-LICENSES.txt"

# The tool can also guess at licences, but it takes Go's for another.
for program; do
	"$BOM_TOOL" bin -json -std -noserial -notimestamp -version "v$version" \
		-output "$folder/bom/$(basename "$program" .exe).cdx.json" "$program"
done
