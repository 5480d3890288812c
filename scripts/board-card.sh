#!/bin/sh
# Builds the board's card: board-card.sh KWRADIO FOLDER
# PROFILE and SERIAL set the radio's nameplate. FOLDER/card.img is replaced, keys and all.
set -eu
kwradio=$(realpath "$1")
mkdir -p "$2"
out=$(realpath "$2")
mkdir -p "${KERNEL_CACHE:-$out}"
kernel=$(realpath "${KERNEL_CACHE:-$out}")/kernel
PATH=$PATH:/sbin:/usr/sbin

# Private lists and cache leave the host's own apt as it is.
fetch_kernel() {
	work=$kernel.part
	rm -rf "$work"
	mkdir -p "$work/lists/partial" "$work/cache/archives/partial"
	: >"$work/status"
	set -- -o APT::Architecture=armhf -o APT::Architectures=armhf -o "Dir::State::Lists=$work/lists" \
		-o "Dir::State::Status=$work/status" -o "Dir::Cache=$work/cache" -o "APT::Sandbox::User=$(id -un)"
	apt-get "$@" -qq update || true
	package=$(apt-cache "$@" depends linux-image-armmp | sed -n 's/.*Depends: \(linux-image-.*\)/\1/p' | head -n 1)
	if [ -z "$package" ]; then
		echo "apt has no linux-image-armmp for armhf; build the card on Debian" >&2
		exit 1
	fi
	(cd "$work" && apt-get "$@" -qq download "$package")
	dpkg-deb -x "$work"/linux-image-*.deb "$work/root"
	mkdir -p "$work/keep/drivers"
	cp "$work"/root/boot/vmlinuz-* "$work/keep/kernel7.img"
	find "$work/root" -name bcm2836-rpi-2-b.dtb -exec cp {} "$work/keep" \;
	for driver in bcm2835 bcm2835-rng bcm2835_wdt; do
		find "$work/root" -name "$driver.ko*" -exec cp {} "$work/keep/drivers" \;
	done
	find "$work/keep/drivers" -name '*.xz' -exec xz -d {} \;
	mv "$work/keep" "$kernel"
	rm -rf "$work"
}
[ -d "$kernel" ] || fetch_kernel

rm -rf "$out/root" "$out/boot" "$out/card.img"
mkdir -p "$out/root" "$out/boot"
cp -r "$kernel/drivers" "$out/root"
cp "$kwradio" "$out/root/init"
serial=${SERIAL:-PI-$(od -An -N5 -tx1 /dev/urandom | tr -d ' ' | tr a-f A-F)}
printf '{"format": 1, "serial": "%s", "profile": "%s"}\n' "$serial" "${PROFILE:-standard}" >"$out/root/radio.json"
chmod -R u=rwX,go=rX "$out/root"
(cd "$out/root" && sha256sum init >init.sha256 && find . | cpio --quiet -o -H newc -R 0:0) | gzip -1 >"$out/boot/initrd.img"

cp "$kernel/kernel7.img" "$kernel/bcm2836-rpi-2-b.dtb" "$out/boot"
# Crediting the chip's generator fills the kernel's random pool as its driver loads. The kernel
# then stops every core, which an emulator can draw out for a minute: better there than in a session.
echo 'console=tty1 quiet panic=5 rng_core.default_quality=1024' >"$out/boot/cmdline.txt"
printf '%s\n' kernel=kernel7.img device_tree=bcm2836-rpi-2-b.dtb 'initramfs initrd.img followkernel' enable_uart=1 >"$out/boot/config.txt"

# 63 MiB of FAT to boot from, then 64 MiB of erased flash.
truncate -s 128M "$out/card.img"
printf 'start=1MiB, size=63MiB, type=c, bootable\nstart=64MiB, type=da\n' | sfdisk -q "$out/card.img"
mformat -i "$out/card.img@@1M" -T $((63 * 2048)) -h 64 -s 32 -F -v KEYWRIGHT ::
mcopy -i "$out/card.img@@1M" "$out"/boot/* ::
head -c 64M /dev/zero | tr '\0' '\377' | dd of="$out/card.img" bs=1M seek=64 conv=notrunc iflag=fullblock status=none
rm -rf "$out/root"
echo "Built $out/card.img for the radio with serial number $serial."
