package devicefw_test

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"testing"

	"keywright/devicefw"
	"keywright/devicefw/flash"
	"keywright/devicefw/selftest"
	. "keywright/internal/testkit"
	"keywright/personality/profile"
	"keywright/serialproto/native"
)

const firstLogPage, firstStatePage flash.Page = 2, 10

// failingFlash fails the reads or the writes from a page on, where that is not 0.
type failingFlash struct {
	flash.Device
	unreadable, unwritable flash.Page
}

var errFlash = errors.New("the flash failed")

func (f *failingFlash) Read(page flash.Page, into []byte) error {
	if f.unreadable != 0 && page >= f.unreadable {
		return errFlash
	}
	return f.Device.Read(page, into)
}

func (f *failingFlash) Write(page flash.Page, data []byte) error {
	if f.unwritable != 0 && page >= f.unwritable {
		return errFlash
	}
	return f.Device.Write(page, data)
}

func onFailingFlash(t *testing.T) (*devicefw.Module, *failingFlash) {
	f := &failingFlash{Device: readyRig(t, profile.Standard).flash.Clone()}
	return Must(devicefw.New(devicefw.Hardware{Serial: "TEST-1", Flash: f}))(t), f
}

func TestAZeroizeAfterAPassingReadFaultKeepsTheOwner(t *testing.T) {
	m, f := onFailingFlash(t)
	f.unreadable = firstLogPage
	ErrorHas(t, m.PowerUp(), errFlash.Error())
	f.unreadable = 0
	OK(t, m.Zeroize())
	OK(t, m.PowerUp())
	Equal(t, fleet.Fingerprint(), m.Status().Owner)
	Equal(t, 0, m.Status().Keys)
}

func TestAZeroizeThatCannotWriteStillErases(t *testing.T) {
	m, f := onFailingFlash(t)
	OK(t, m.PowerUp())
	f.unwritable = firstStatePage
	ErrorHas(t, m.Zeroize(), errFlash.Error())
	f.unwritable = 0
	OK(t, m.PowerUp())
	Equal(t, 0, m.Status().Keys)
}

func TestNewerFirmwaresErrorLogStopsNothing(t *testing.T) {
	r := readyRig(t, profile.Standard)
	newer := []byte("KWFL\x00\x02\x00\x00\x00\x09\x00\x00\x00\x02[]")
	OK(t, r.flash.Erase(firstLogPage))
	OK(t, r.flash.Write(firstLogPage, binary.BigEndian.AppendUint32(newer, crc32.ChecksumIEEE(newer))))
	OK(t, r.restart())
	Equal(t, 2, r.Status().Keys)
}

func TestANewSeedDoesNotHideDamagedOptions(t *testing.T) {
	r := readyRig(t, profile.Standard)
	r.damage(selftest.Options)
	OK(t, r.restart())
	OK(t, r.owner().SetSeed(ctx, fleetSeed))
	r.damage("")
	OK(t, r.restart())
	Equal(t, []native.Option{native.OptionAES, native.OptionDES}, r.Status().Options)
}
