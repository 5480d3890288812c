#!/bin/sh
# Compiles each program's icon and version details to where Go's linker finds them: windows-resources.sh VERSION
set -eu
version=$1
numbers=$(echo "$version" | tr . ,)
mkdir -p build

compile() {
	sed -e "s/@PROGRAM@/$1/; s/@DESCRIPTION@/$2/; s/@VERSION@/$version/; s/@NUMBERS@/$numbers/" \
		packaging/windows/resources.rc >"build/$1.rc"
	x86_64-w64-mingw32-windres -O coff -o "cmd/$1/resources_windows_amd64.syso" "build/$1.rc"
}

compile keywright Keywright
compile kwctl 'Keywright command line'
compile kwradio 'Keywright radio simulator'
