#!/bin/sh
# Packs the programs of bin and build/windows into dist: dist.sh VERSION
set -eu
version=$1
arch=$(dpkg --print-architecture)
work=build/dist
linux=keywright-$version-linux-$arch
windows=keywright-$version-windows-amd64

# Every file gets the commit's time, and every list one order.
: "${SOURCE_DATE_EPOCH:=$(git log -1 --format=%ct 2>/dev/null || date +%s)}"
export SOURCE_DATE_EPOCH LC_ALL=C TZ=UTC
umask 022

settle() {
	chmod -R u=rwX,go=rX "$1"
	find "$1" -exec touch -d "@$SOURCE_DATE_EPOCH" {} +
}

pack_linux() {
	scripts/stage.sh "$work/$linux"
	scripts/notices.sh "$version" "$work/$linux/share/doc/keywright" "$work/$linux"/bin/*
	settle "$work/$linux"
	tar -C "$work" --sort name --owner 0 --group 0 -czf "dist/$linux.tar.gz" "$linux"
}

pack_debian() {
	deb=$work/debian/keywright
	mkdir -p "$deb/DEBIAN"
	cp -r "$work/$linux" "$deb/usr"
	mv "$deb/usr/share/zsh/site-functions" "$deb/usr/share/zsh/vendor-completions"
	# A system that leaves out documents still installs this one.
	cat LICENSE "$deb/usr/share/doc/keywright/THIRD-PARTY-LICENSES.txt" >"$deb/usr/share/doc/keywright/copyright"
	gzip -9n "$deb"/usr/share/man/man1/*
	install packaging/postinst "$deb/DEBIAN"
	echo 'Source: keywright' >"$work/debian/control"
	libraries=$(cd "$work" && dpkg-shlibdeps -O debian/keywright/usr/bin/* 2>/dev/null | sed 's/^shlibs:Depends=//')
	cat >"$deb/DEBIAN/control" <<END
Package: keywright
Version: $version
Architecture: $arch
Maintainer: The Keywright authors
Installed-Size: $(du -sk --apparent-size "$deb/usr" | cut -f 1)
Depends: $libraries
Recommends: fonts-noto-core, fonts-noto-cjk
Section: hamradio
Priority: optional
Description: program, key, update and audit two-way radios
 Keywright edits radio personalities, loads P25 keys, pushes signed firmware,
 and records which radio holds which key, from one offline laptop.
 .
 To open serial ports, a user must be in the dialout group.
END
	settle "$deb"
	dpkg-deb --root-owner-group --build "$deb" "dist/keywright_${version}_$arch.deb"
}

pack_windows() {
	mkdir "$work/$windows"
	cp -r build/windows/*.exe packaging/windows/prompt.cmd README.md CHANGELOG.md LICENSE docs examples "$work/$windows"
	rm "$work/$windows/docs/docs.go"
	DEBIAN_PARTS='mingw-w64-common nsis-common' scripts/notices.sh "$version" "$work/$windows" "$work/$windows"/*.exe
	settle "$work/$windows"
	(cd "$work" && find "$windows" | sort | zip -qX -@ "../../dist/$windows.zip")
}

pack_installer() {
	# shellcheck disable=SC2016
	{
		find "$work/$windows" -type f -printf 'Delete "$INSTDIR/%P"\n' | sort
		find "$work/$windows" -mindepth 1 -type d -printf 'RMDir "$INSTDIR/%P"\n' | sort -r
	} | tr / '\\' >"$work/removals.nsh"
	makensis -V2 -WX "-DVERSION=$version" "-DFILES=$PWD/$work/$windows" "-DREMOVALS=$PWD/$work/removals.nsh" \
		"-DOUT=$PWD/dist/$windows-setup.exe" packaging/windows/installer.nsi
}

rm -rf dist "$work"
mkdir -p dist "$work"
pack_linux
pack_debian
pack_windows
pack_installer
(cd dist && sha256sum -- * >SHA256SUMS)
