package gui

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/sound"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

// notKeyed heads the line's list of radios that failed.
const notKeyed = "Not keyed"

const allowForAll = "Allow it for all radios…"

const addAsNewRadio = "Add as a new radio…"

// cable is an adapter on which other makers' radios are swapped.
type cable struct {
	BenchCable
	t    *testing.T
	port string
}

func (d *driver) newCable(t *testing.T) *cable {
	c := StartBenchCable(t)
	return &cable{BenchCable: c, t: t, port: c.Address}
}

// order takes "attach NAME", "attach NAME RSI" or "detach".
func (c *cable) order(line string) {
	name := ""
	rsi := 1
	if count, _ := fmt.Sscanf(line, "attach %s %d", &name, &rsi); count == 0 {
		OK(c.t, c.Detach())
		return
	}
	OK(c.t, c.Attach(name, rsi))
}

func (c *cable) radio(name string) BenchState {
	radio, isKnown := c.State(c.t).Radios[name]
	Equal(c.t, true, isKnown)
	return radio
}

// addKeys generates keys named after their group, from an SLN on.
func (d *driver) addKeys(group string, first p25.SLN, count int) {
	for sln := first; sln < first+p25.SLN(count); sln++ {
		info := p25.KeyInfo{SLN: sln, KeyID: p25.KeyID(0x1A00 + sln), Algorithm: p25.AES256}
		key := keyloader.Key{Name: fmt.Sprint(group, " ", sln), KeyInfo: info, Groups: []string{group}}
		key.Material = Must(keyloader.Generate(p25.AES256))(d.t)
		Must(d.station().AddKey(station.Officer{}, key, 0))(d.t)
	}
}

// rosterDriver has one key, and radios that are planned to hold it.
func rosterDriver(t *testing.T, rows ...string) *driver {
	d := vaultDriver(t)
	d.choose("Vault", "New key…")
	d.fill("Name", "Patrol", "Groups", "Police")
	d.tap("Generate")
	roster := "Name,Serial number,RSI,Status,Key groups\n" + strings.Join(rows, ",Police\n") + ",Police\n"
	Must(d.station().ImportRoster([]byte(roster), false))(t)
	d.goTo("One radio")
	return d
}

// startKeying starts the line on an adapter, and allows what it asks.
func (d *driver) startKeying(port string) {
	d.t.Helper()
	d.goTo("Key radios")
	d.useCable(port, station.KFDshield)
	d.tap("Start keying", "Allow")
}

func (d *driver) stopKeying() {
	d.t.Helper()
	d.tap("Stop keying")
	d.see("Not started")
}

// scan types as a barcode reader does, into whatever has the focus.
func (d *driver) scan(serial string) {
	d.typeIn(serial)
	d.press(fyne.KeyReturn)
}

// hear waits for the next sound.
func (d *driver) hear(want sound.Sound) {
	d.t.Helper()
	d.until("a sound", func() bool { return len(d.sounds) > 0 })
	Equal(d.t, want, <-d.sounds)
}

func TestAKeyingLineOnOneCable(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "b,S2,,", "c,S3,103,", "old,S4,104,retired")
	c := d.newCable(t)
	d.goTo("Key radios")
	d.see("Not started", "0 of 3")
	d.press(fyne.KeyReturn)
	d.fill("Port", c.port)
	d.press(fyne.KeyReturn)
	d.see("May Keywright do this for any radio?", "that another loader put there")
	d.tap("Allow")
	d.see("Plug in a radio", "Still to come (3)")

	c.order("attach a 101")
	d.see("a|Keyed", "It lists its 1 key by key ID", "1 of 3", "Still to come (2)")
	d.hear(sound.Success)
	c.order("detach")
	d.see("Next radio", "Taken off: a, keyed")
	d.miss(wording.Outcome(station.Keyed).Words)

	c.order("attach old 104")
	d.see("old|Refused", "Erase all its keys…", notKeyed+" (1)")
	d.hear(sound.Failure)

	c.order("attach b")
	d.see("This radio|Unknown", "It has only RSI 1", notKeyed+" (2)")
	d.hear(sound.Failure)
	d.scan("S9")
	d.see(`No record has the name or serial number "S9"`, notKeyed+" (2)")
	d.hear(sound.Failure)
	d.scan("S3")
	d.see("This radio|Failed", `does not match the record of "c"`, notKeyed+" (2)")
	d.hear(sound.Failure)
	d.goTo("Fleet")
	d.goTo("Key radios") // which leaves nothing with the focus
	d.scan("S2")
	d.see("b|Keyed", "2 of 3", notKeyed+" (1)")
	d.hear(sound.Success)

	d.addKeys("Police", 22, 1)
	d.goTo("Key radios")
	d.see("0 of 3", "b|Needs more")
	d.tap("Key it again")
	d.see("b|Keyed", "1 of 3")
	d.stopKeying()
	d.tap("Why?")
	d.see("Old: Refused", "retired")
	Equal(t, 1, len(c.radio("a").Keys))
	Equal(t, c.radio("a").Keys, c.radio("b").Keys[:1])
	Equal(t, 2, len(c.radio("b").Keys))
	Equal(t, 0, len(c.radio("old").Keys))
	Equal(t, 4, len(Must(d.station().Radios())(t)))
}

func TestAnUnknownRadioIsChosenOrAdded(t *testing.T) {
	d := rosterDriver(t, "b,S2,,", "b2,S20,,")
	c := d.newCable(t)
	c.order("attach b 777")
	d.startKeying(c.port)
	d.see("This radio|Unknown", "No record has its RSI, 777")
	d.tap("Choose from the roster…")
	d.scan("S")
	d.see(`No radio on the roster has the name or serial number "S"`)
	d.press(fyne.KeyDown, fyne.KeyReturn)
	d.see("b|Keyed", "1 of 2")
	d.miss(notKeyed)
	Equal(t, p25.RSI(777), Must(d.station().Radio("b"))(t).RSI)

	// A choice that is made after a swap must not reach the next radio.
	c.order("attach x 778")
	d.see("No record has its RSI, 778")
	d.tap("Choose from the roster…")
	c.order("attach y 779")
	d.until("the swap", func() bool { return len(d.sounds) == 4 })
	d.scan("S20")
	d.tap(addAsNewRadio)
	d.fill("Name", "loaner")
	d.tap("Add and key it")
	d.see("loaner|Keyed", "2 of 3", notKeyed+" (1)", ": Unknown; plug it in again")
	Equal(t, p25.RSI(779), Must(d.station().Radio("loaner"))(t).RSI)
	Equal(t, p25.RSI(0), Must(d.station().Radio("b2"))(t).RSI)
	Equal(t, 0, len(c.radio("x").Keys))
}

func TestARadioThatIsSetAsideIsFinishedOnTheLine(t *testing.T) {
	d := demoDriver(t)
	// Another loader's key, under the IDs of ours, is what the start's question is about.
	other := Must(station.NewDemo())(t)
	t.Cleanup(func() { OK(t, other.Close()) })
	radio := StartBenchRadio(t, "--rsi", "6103")
	everything := station.Load{Selection: station.Selection{All: true}}
	Must(other.LoadKeys(t.Context(), station.Target{Port: radio.Address, Link: station.KFDshield}, everything))(t)
	theirs := radio.State(t).Keys

	d.goTo("Key radios")
	d.useCable(radio.Address, station.KFDshield)
	d.tap("Start keying", "No, set such radios aside")
	d.see("unit-3|Set aside", "These steps need your approval", notKeyed+" (1)")
	d.hear(sound.Failure)
	d.tap("Review and finish…", "Cancel")
	d.hear(sound.Failure)
	Equal(t, theirs, radio.State(t).Keys)

	d.tap("Review and finish…", "Key it")
	d.see("unit-3|Keyed")
	d.miss(notKeyed)
	Equal(t, false, theirs[0] == radio.State(t).Keys[0])
}

func TestRefusedKeysComeFirst(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,")
	d.addKeys("Police", 22, 39)
	radio := StartBenchRadio(t, "--rsi", "101", "--quirk", "capacity-20")
	d.soundFault = errors.New("no player is installed")
	d.startKeying(radio.Address)
	seeRefusedFirst := func() {
		_, afterLoaded, _ := strings.Cut(d.words(), "|"+wording.Status(keyloader.Loaded).Words+"|")
		Equal(t, false, strings.Contains(afterLoaded, "|Refused|"))
	}
	const verdict = "20 of 40 keys did not load: 20 refused by the radio"
	d.see("a|Failed", verdict, "Police 41|Refused|1|41|6697 (0x1A29)", "has no room", "0 of 1", "Try again")
	seeRefusedFirst()
	d.hear(sound.Failure)
	d.see("Results make no sound: no player is installed")

	d.tap("Work on it by hand")
	d.see("One radio: a")
	d.tap("Load keys…", "Load")
	d.see(verdict, "Police 41|Refused")
	seeRefusedFirst()
	d.tap("Key it to its plan")
	d.see("MUTE", "it has no room")
}

func TestTheLineSaysThatItsCableIsGone(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,")
	d.startKeying(d.path("no-such-port"))
	d.see("No cable", "There is no port")
	d.goTo("One radio")
	d.tap("Audit")
	d.see("Stop keying radios?")
	d.tap("Cancel")
	d.goTo("Key radios")
	d.tap("Check the cable")
	d.see("The connection does not work")
	Equal(t, false, d.session.busy())

	d.tap("Close", "Lock")
	d.background.Wait()
	d.fill("Passphrase", "correct horse")
	d.tap("Unlock")
	d.see("First start")
	d.goTo("Key radios")
	d.see("Start on " + d.path("no-such-port"))
}

func TestTheDemosKeyingLine(t *testing.T) {
	d := demoDriver(t)
	d.goTo("Key radios")
	d.tap("Start keying", "Cancel")
	d.see("Not started")
	Equal(t, true, Must(d.station().AuditRecord("unit-3"))(t).Checked.IsZero())

	d.tap("Start keying", "Allow")
	d.see("unit-2: Keyed", "This radio|Unknown", "11 of 14")
	d.scan("SIM-0106")
	d.see("unit-6: Keyed", "12 of 14", "patrol-4|spare-1")
	d.miss(notKeyed)
	counts := Must(d.station().AuditRecord("unit-2"))(t).Counts
	Equal(t, map[station.Verdict]int{station.Listed: 3, station.OtherOwner: 1}, counts)
}

func TestAFactoryFreshRadioIsEnrolledOnTheLine(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,")
	c := d.newCable(t)
	d.startKeying(c.port)
	c.order("attach a")
	d.see("This radio|Unknown")
	d.scan("S1")
	d.see("This radio|Failed", "it lacks RSI 101")
	d.tap("Assign an RSI…")
	d.see("is given its record's")
	d.tap("Yes, it is")
	d.see("a|Keyed", "1 of 1")
	d.miss(notKeyed)
}

func TestWhatWasSetAsideCanBeAllowedForAll(t *testing.T) {
	other := rosterDriver(t, "a,S1,101,")
	c := other.newCable(t)
	other.startKeying(c.port)
	c.order("attach a 101")
	other.see("a|Keyed")
	other.stopKeying()
	theirs := c.radio("a").Keys

	d := rosterDriver(t, "a,S1,101,")
	d.goTo("Key radios")
	d.useCable(c.port, station.KFDshield)
	d.tap("Start keying", "No, set such radios aside")
	d.see("a|Set aside")
	Equal(t, theirs, c.radio("a").Keys)
	d.tap(allowForAll, "Allow")
	d.see("a|Keyed", "1 of 1")
}

func TestALossWhileKeyingIsCountedOnItsPage(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "b,S2,102,", "c,S3,103,")
	c := d.newCable(t)
	d.startKeying(c.port)
	for _, radio := range []string{"a 101", "b 102", "c 103"} {
		c.order("attach " + radio)
		d.see(radio[:1] + "|Keyed")
	}
	c.order("detach")
	d.goTo("Rotation and loss")
	d.tap("Report a loss…")
	d.fill("Radio", "a")
	d.tap("Continue", "Mark it lost", "Key the radios")
	c.order("attach b 102")
	d.see("b|Keyed")

	d.goTo("Rotation and loss")
	const destroy = "Destroy the old keys…"
	d.tap(destroy, "Destroy")
	d.see("1 of 2", "The job stays open for 1 radio", "The vault has destroyed its copy")
	d.miss(destroy)
	c.order("attach c 103")
	d.see("No job is open")

	c.order("attach a 101")
	d.see("a: Refused")
	d.goTo("Audit")
	d.see("refused: it is marked lost, and was on the cable", "1 compromised")
}

func TestAMissingRadioIsFoundOnTheLineOrAwayFromIt(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,missing", "b,S2,102,missing", "c,S3,103,")
	c := d.newCable(t)
	d.startKeying(c.port)
	c.order("attach a 101")
	d.see("a|Refused")
	Equal(t, 0, len(c.radio("a").Keys))
	d.tap("It is found")
	d.see("a|Keyed")
	Equal(t, 1, len(c.radio("a").Keys))

	c.order("attach b 102")
	d.see("b|Refused", notKeyed+" (1)")
	d.stopKeying()
	d.session.goToRadio("b")
	d.tap("It is found", "Key it now", "Key it")
	d.goTo("Key radios")
	d.see("2 of 3")
	d.miss(notKeyed)
}
