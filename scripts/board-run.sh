#!/bin/sh
# Boots a card in QEMU, which prints the UART's pseudo-terminal: board-run.sh FOLDER
set -eu
exec qemu-system-arm -M raspi2b -display none -monitor none -nic none -serial pty \
	-kernel "$1/boot/kernel7.img" -dtb "$1/boot/bcm2836-rpi-2-b.dtb" -initrd "$1/boot/initrd.img" \
	-append "$(cat "$1/boot/cmdline.txt")" -drive "file=$1/card.img,format=raw,if=sd"
