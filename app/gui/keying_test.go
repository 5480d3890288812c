package gui

import (
	"errors"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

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
	for _, screen := range []string{"Keys", "Fleet", "Radio"} {
		d.goTo(screen)
		d.tick(time.Now())
	}
	d.see("No result yet")
	Equal(t, true, errors.Is(receive(200*time.Millisecond), os.ErrDeadlineExceeded))

	test.Tap(d.tappable("Status"))
	OK(t, receive(time.Minute))
	test.Tap(d.tappable("Stop"))
	d.see("Identifying the radio: stopped")
}

func TestCheckingAConnectionThatWorks(t *testing.T) {
	d := demoDriver(t)
	d.goTo("Radio")
	d.attach("patrol-1")
	d.chooseLink(station.KFDshield)
	d.tap("Check the connection")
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
	d.goTo("Radio")
	d.tap("Check the connection")
	d.see("No radio is attached")
	d.tap("Close")
	d.attachAt(d.path("no-such-port"))
	d.tap("Close", "Check the connection")
	d.see("The connection does not work", "Port|There is no port", "choose it at the top of the window")
	Equal(t, false, strings.Contains(d.words(), "Permission"))
}

func TestCheckingAnAdapterWithNoRadio(t *testing.T) {
	radio := StartBenchRadio(t, "--quirk", "absent")
	d := vaultDriver(t)
	d.goTo("Radio")
	d.session.attachment.setPort(radio.Address)
	d.chooseLink(station.KFDshield)
	d.tap("Check the connection")
	d.see("The connection does not work", "Adapter|KFDshield", "Try: in the radio's programming")
}

func TestErasingSeveralKeys(t *testing.T) {
	d := demoDriver(t)
	d.goTo("Radio")
	d.attach("patrol-1")
	d.tap("Keys", "Erase a key…", "Continue")
	d.see("There is nothing to erase")
	d.fill("SLN", "1, three")
	d.tap("Continue")
	d.see("Each SLN must be a number from 1 to 65535")
	d.fill("SLN", "1, 3 9")
	d.tap("Continue")
	d.see(`Erase the keys in keyset 1 SLN 1, keyset 1 SLN 3, keyset 1 SLN 9 of radio "patrol-1"?`)
	d.tap("Erase")
	d.see("1|1|Erased", "1|3|Erased", "1|9|Empty|The radio had no key there")
	d.see("Erased 2 keys; the radio had none in 1 slot", "The radio lists 1 key|", "1|2|4098|AES-256")
}

func TestKeyingARadioThatListsNoKeys(t *testing.T) {
	radio := StartBenchRadio(t, "--dli", "motorola", "--quirk", "no-key-list")
	d := demoDriver(t)
	d.goTo("Radio")
	d.session.attachment.setPort(radio.Address)
	d.chooseLink(station.DLIMotorola)
	d.tap("Status")
	d.see("on a key fill link")
	onScreen[*widget.SelectEntry](d).SetText("apx-1")
	d.tap("Check the connection")
	d.see("The connection works, with limits", "Keys|The radio refuses to say")

	d.tap("Load keys…", "Load")
	d.see("Patrol|Loaded|1|1|Acknowledged", "The radio has acknowledged 3 keys that it did not list")
	Equal(t, false, strings.Contains(d.words(), "Listed"))
	Equal(t, 3, len(radio.State(t).Keys))

	d.tap("Keys", "Erase a key…")
	d.fill("SLN", "1,3")
	d.tap("Continue", "Erase")
	d.see("1|1|Erased", "1|3|Erased", "The keys that are left were not listed")
	left := radio.State(t).Keys
	Equal(t, 1, len(left))
	Equal(t, 2, left[0].SLN)
}
