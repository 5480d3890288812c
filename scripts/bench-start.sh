#!/bin/sh
# Times the desktop program to its first window, beside an empty Fyne window. Needs a display.
set -eu
go build -trimpath -ldflags '-s -w' -o build/empty-window ./app/gui/testdata/empty-window
home=$(mktemp -d)
trap 'rm -rf "$home"' EXIT

milliseconds() {
	start=$(date +%s%N)
	HOME=$home XDG_CONFIG_HOME=$home "$1" 2>/dev/null &
	until xdotool search --onlyvisible --name '^Keywright$' >/dev/null 2>&1; do
		kill -0 $! || return
		sleep 0.005
	done
	echo $((($(date +%s%N) - start) / 1000000))
	kill -9 $!
	wait $! 2>/dev/null || true
}

median() { for _ in 1 2 3 4 5 6 7 8 9; do milliseconds "$1"; done | sort -n | sed -n 5p; }

empty=$(median build/empty-window)
ours=$(median bin/keywright)
echo "First window: $ours ms, an empty one $empty ms, $(awk "BEGIN { printf \"%.2f\", $ours / $empty }") x-floor"
