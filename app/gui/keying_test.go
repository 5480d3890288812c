package gui

import (
	"errors"
	"net"
	"os"
	"testing"
	"time"

	"fyne.io/fyne/v2/test"

	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	. "keywright/internal/testkit"
)

// The APX's real address is never chosen here: a socket on loopback stands in for it.
func TestChoosingAnAPXContactsNothingUntilAnOperation(t *testing.T) {
	radio := Must(net.ListenPacket("udp", "127.0.0.1:0"))(t)
	t.Cleanup(func() { OK(t, radio.Close()) })
	receive := func(wait time.Duration) error {
		OK(t, radio.SetReadDeadline(time.Now().Add(wait)))
		_, _, err := radio.ReadFrom(make([]byte, 512))
		return err
	}

	d := vaultDriver(t)
	Equal(t, station.APXAddress, d.session.attachment.apxAddress)
	d.session.attachment.apxAddress = radio.LocalAddr().String()
	d.choosePort("Motorola APX over USB")
	d.see(radio.LocalAddr().String(), "Motorola APX over USB, not contacted yet")
	for _, screen := range []string{"Key radios", "First start", "Authentication", "Fleet", "One radio"} {
		d.goTo(screen)
		d.tick(time.Now())
	}
	d.see("Work on one radio by hand")
	Equal(t, true, errors.Is(receive(200*time.Millisecond), os.ErrDeadlineExceeded))

	test.Tap(d.tappable("Identify the radio"))
	OK(t, receive(time.Minute))
	test.Tap(d.tappable("Stop"))
	d.see("Identifying the radio: stopped")
}

func TestCheckingAConnectionThatWorks(t *testing.T) {
	d := demoDriver(t)
	d.goTo("One radio")
	d.useCable("sim:patrol-1", station.KFDshield)
	d.tap("Troubleshooting", "Check the cable")
	d.see("The connection works|", "Port|It is there", "Adapter|KFDshield", "Radio|A radio answers")
	d.see("Keys|It lists 3 keys")

	target := station.Target{Port: "sim:patrol-1", Link: station.KFDshield}
	want := Must(d.station().Doctor(t.Context(), target))(t).String() + "\n"
	d.tap("Copy the report")
	Equal(t, want, d.app.Clipboard().Content())
	d.tap("Save the report…", "Save")
	Equal(t, want, string(Must(os.ReadFile(d.path("keywright-check.txt")))(t)))
}

func TestCheckingAPortThatIsNotThere(t *testing.T) {
	d := vaultDriver(t)
	d.goTo("One radio")
	d.miss(keyToPlan)
	d.useCable(d.path("no-such-port"), station.Auto)
	d.see("The radio was not identified")
	d.tap("Check the cable")
	d.see("The connection does not work", "Port|There is no port")
	d.see("choose it at the top of the window|Copy the report") // no check follows the one that failed
}

func TestCheckingAnAdapterWithNoRadio(t *testing.T) {
	radio := StartBenchRadio(t, "--quirk", "absent")
	d := vaultDriver(t)
	d.goTo("One radio")
	d.session.attachment.setCable(radio.Address, station.KFDshield)
	d.tap("Troubleshooting", "Check the cable")
	d.see("The connection does not work", "Adapter|KFDshield", "Try: in the radio's programming")
}

func TestErasingSeveralKeys(t *testing.T) {
	d := demoDriver(t)
	d.goTo("One radio")
	d.attach("patrol-1")
	d.tap("List and erase", "Erase a key…", "Continue")
	d.see("There is nothing to erase")
	d.fill("SLN/CKR", "1, three")
	d.tap("Continue")
	d.see("Each SLN must be a number from 1 to 65535")
	d.fill("SLN/CKR", "21, 23 9")
	d.tap("Continue")
	d.see(`Erase the keys in keyset 1 SLN/CKR 21, keyset 1 SLN/CKR 23, keyset 1 SLN/CKR 9 of radio "patrol-1"?`)
	d.tap("Erase")
	d.see("1|21|Erased", "1|23|Erased", "1|9|Empty|The radio had no key there")
	d.see("Erased 2 keys; the radio had none in 1 slot", "The radio lists 1 key|", "1|22|4098 (0x1002)|AES-256")
}

func TestKeyingARadioThatListsNoKeys(t *testing.T) {
	radio := StartBenchRadio(t, "--dli", "motorola", "--quirk", "no-key-list")
	d := demoDriver(t)
	d.goTo("One radio")
	d.session.attachment.setCable(radio.Address, station.DLIMotorola)
	d.tap("Enroll or assign an RSI…")
	d.fill("Name", "apx-1")
	d.tap("Continue", "Add")
	d.tap("Troubleshooting", "Check the cable")
	d.see("The connection works, with limits", "Keys|The radio refuses to say")

	d.tap("Close", "Load keys…")
	d.fill("Start from", "All active keys")
	d.tap("Load")
	d.see("Patrol|Loaded|1|21|4097 (0x1001)|Acknowledged", "The radio has acknowledged 3 keys that it did not list")
	d.miss(wording.Status(station.Listed).Words)
	Equal(t, 3, len(radio.State(t).Keys))

	d.tap("List and erase", "Erase a key…")
	d.fill("SLN/CKR", "21,23")
	d.tap("Continue", "Erase")
	d.see("1|21|Erased", "1|23|Erased", "The keys that are left were not listed")
	left := radio.State(t).Keys
	Equal(t, 1, len(left))
	Equal(t, 22, left[0].SLN)
}
