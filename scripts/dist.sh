#!/bin/sh
# Packs the built programs for Debian and Linux, and builds them for Windows: dist.sh VERSION
set -eu
version=$1
arch=$(dpkg --print-architecture)
work=build/dist
umask 022
rm -rf dist "$work"
mkdir -p dist "$work"

linux=keywright-$version-linux-$arch
scripts/stage.sh "$work/$linux"
tar -C "$work" --owner 0 --group 0 -czf "dist/$linux.tar.gz" "$linux"

deb=$work/debian/keywright
mkdir -p "$deb/DEBIAN"
cp -r "$work/$linux" "$deb/usr"
mv "$deb/usr/share/zsh/site-functions" "$deb/usr/share/zsh/vendor-completions"
cp LICENSE "$deb/usr/share/doc/keywright/copyright"
gzip -9n "$deb"/usr/share/man/man1/*
install packaging/postinst "$deb/DEBIAN"
echo 'Source: keywright' >"$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps -O debian/keywright/usr/bin/* 2>/dev/null | sed 's/^shlibs:Depends=//')
cat >"$deb/DEBIAN/control" <<END
Package: keywright
Version: $version
Architecture: $arch
Maintainer: The Keywright authors
Installed-Size: $(du -sk "$deb/usr" | cut -f 1)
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
dpkg-deb --root-owner-group --build "$deb" "dist/keywright_${version}_$arch.deb"

windows=keywright-$version-windows-amd64
mkdir "$work/$windows"
for program in kwctl kwradio keywright; do
	flags="-s -w -X keywright/internal/version.Number=$version"
	[ "$program" != keywright ] || flags="$flags -H windowsgui"
	CGO_ENABLED=1 GOOS=windows GOARCH=amd64 CC=x86_64-w64-mingw32-gcc \
		go build -trimpath -ldflags "$flags" -o "$work/$windows/" "./cmd/$program"
done
cp -r README.md LICENSE docs examples "$work/$windows"
rm "$work/$windows/docs/docs.go"
(cd "$work" && zip -qr "../../dist/$windows.zip" "$windows")

(cd dist && sha256sum -- * >SHA256SUMS)
