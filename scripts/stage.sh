#!/bin/sh
# Installs the built programs and their files under a prefix: stage.sh PREFIX
set -eu
share=$1/share
umask 022

install -D -t "$1/bin" bin/keywright bin/kwctl bin/kwradio
install -D -m 644 -t "$share/applications" packaging/keywright.desktop
install -D -m 644 assets/icon.svg "$share/icons/hicolor/scalable/apps/keywright.svg"
install -D -m 644 assets/icon.png "$share/icons/hicolor/256x256/apps/keywright.png"
install -D -m 644 -t "$share/man/man1" packaging/*.1
bin/kwctl manual "$share/man/man1"

mkdir -p "$share/bash-completion/completions" "$share/zsh/site-functions" \
	"$share/fish/vendor_completions.d" "$share/doc/keywright"
bin/kwctl completion bash >"$share/bash-completion/completions/kwctl"
bin/kwctl completion zsh >"$share/zsh/site-functions/_kwctl"
bin/kwctl completion fish >"$share/fish/vendor_completions.d/kwctl.fish"
cp -r README.md CHANGELOG.md LICENSE docs examples "$share/doc/keywright"
rm "$share/doc/keywright/docs/docs.go"
