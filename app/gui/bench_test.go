package gui

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/sound"
	"keywright/app/station"
	. "keywright/internal/testkit"
	"keywright/serialproto/p25"
)

// cable is an adapter on which other makers' radios are swapped.
type cable struct {
	t           *testing.T
	port, state string
	orders      io.Writer
	answers     *bufio.Reader
}

func (d *driver) newCable(t *testing.T, args ...string) *cable {
	c := &cable{t: t, state: d.path("cable.json")}
	args = append([]string{Interop(t, "tools/bench-radio"), "--control", "--state", c.state}, args...)
	cmd := exec.Command("python3", args...)
	c.orders = Must(cmd.StdinPipe())(t)
	c.answers = bufio.NewReader(Must(cmd.StdoutPipe())(t))
	OK(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	c.port = c.answer()
	return c
}

func (c *cable) answer() string { return strings.TrimSpace(Must(c.answers.ReadString('\n'))(c.t)) }

func (c *cable) order(line string) {
	Must(fmt.Fprintln(c.orders, line))(c.t)
	Equal(c.t, "ok", c.answer())
}

func (c *cable) radio(name string) BenchState {
	var state struct{ Radios map[string]BenchState }
	OK(c.t, json.Unmarshal(Must(os.ReadFile(c.state))(c.t), &state))
	radio, isKnown := state.Radios[name]
	Equal(c.t, true, isKnown)
	return radio
}

// rosterDriver has one key, and radios that are planned to hold it.
func rosterDriver(t *testing.T, rows ...string) *driver {
	d := vaultDriver(t)
	d.goTo("Keys")
	d.tap("Generate")
	d.fill("Name", "Patrol", "Groups", "Police")
	d.tap("Generate")
	roster := "Name,Serial number,RSI,Status,Key groups\n" + strings.Join(rows, ",Police\n") + ",Police\n"
	Must(d.station().ImportRoster([]byte(roster), false))(t)
	d.goTo("Radio")
	return d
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
	d.session.attachment.setPort(c.port)
	d.chooseLink(station.KFDshield)
	d.tap("Bench", "Start")
	d.see("Let the bench do these for any radio, without asking again?", "which it did not load")
	d.tap("Allow")
	d.see("0 of 3", "Still to come: a, b, c", "Waiting for a radio")

	c.order("attach a 101")
	d.see("a, on "+c.port+"|Keyed", "1 listed", "1 of 3", "Still to come: b, c")
	d.hear(sound.Success)
	c.order("detach")
	d.see("Waiting for the next radio", "Taken off: a, keyed")
	Equal(t, false, strings.Contains(d.words(), "Keyed"))

	c.order("attach old 104")
	d.see("old, on "+c.port+"|Refused", "Not keyed (1)")
	d.hear(sound.Failure)

	c.order("attach b")
	d.see("|Unknown", "Scan its serial number, or take it off. It has only RSI 1", "Not keyed (2)")
	d.hear(sound.Failure)
	d.scan("S9")
	d.see(`No record has the name or serial number "S9"`, "Not keyed (2)")
	d.hear(sound.Failure)
	d.goTo("Fleet")
	d.goTo("Radio") // which leaves nothing with the focus
	d.scan("S2")
	d.see("b, on "+c.port+"|Keyed", "2 of 3", "Not keyed (1)")
	d.hear(sound.Success)

	d.tap("Stop")
	d.until("the line to stop", func() bool { return !d.session.busy() })
	d.tap("old")
	d.see("old, on "+c.port, "retired")
	Equal(t, 1, len(c.radio("a").Keys))
	Equal(t, c.radio("a").Keys, c.radio("b").Keys)
	Equal(t, 0, len(c.radio("old").Keys))
}

func TestTheLineSetsAsideWhatNeedsAQuestion(t *testing.T) {
	d := demoDriver(t)
	// Another loader's key, under the IDs of ours, is what the start's question is about.
	other := Must(station.NewDemo())(t)
	t.Cleanup(func() { OK(t, other.Close()) })
	radio := StartBenchRadio(t, "--rsi", "6103")
	everything := station.Load{Selection: station.Selection{All: true}}
	Must(other.LoadKeys(t.Context(), station.Target{Port: radio.Address, Link: station.KFDshield}, everything))(t)
	theirs := radio.State(t).Keys

	d.goTo("Radio")
	d.tap("Bench")
	d.benchPorts().SetText(radio.Address)
	d.tap("Start", "No, set such radios aside")
	d.see("unit-3, on "+radio.Address+"|Set aside", "It needs a question", "Not keyed (1)", "unit-3|Set aside")
	d.hear(sound.Failure)
	d.tap("Stop")
	Equal(t, theirs, radio.State(t).Keys)

	d.tap("Start", "Allow")
	d.see("unit-3, on "+radio.Address+"|Keyed", "Not keyed (0)")
	Equal(t, false, theirs[0] == radio.State(t).Keys[0])
}

func (d *driver) benchPorts() *kit.Entry { return onScreen[*kit.Entry](d) }

func TestTheLineSaysWhatFails(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,")
	d.goTo("Keys")
	d.tap("Generate")
	d.fill("Name", "Legacy", "Algorithm", "DES-OFB", "Groups", "Police")
	d.tap("Generate")
	radio := StartBenchRadio(t, "--rsi", "101", "--quirk", "aes-only")
	d.soundFault = errors.New("no player is installed")
	d.goTo("Radio")
	d.tap("Bench")
	d.benchPorts().SetText(radio.Address + ", " + d.path("no-such-port"))
	onScreen[*kit.Select](d).SetSelected(string(station.KFDshield))
	d.tap("Start", "Allow")
	d.see("a, on "+radio.Address+"|Failed", "0 of 1")
	d.hear(sound.Failure)
	d.tap("2 notes")
	d.see("Results make no sound: no player is installed", "there is no port")
}

func TestTheDemosKeyingLine(t *testing.T) {
	d := demoDriver(t)
	d.goTo("Radio")
	d.tap("Bench", "Start", "Cancel")
	d.see("sim:unit-3|Stopped")
	Equal(t, true, Must(d.station().AuditRecord("unit-3"))(t).Checked.IsZero())

	d.tap("Start", "Allow")
	d.see("unit-2, on sim:unit-2|Keyed", "A radio, on sim:unit-6|Unknown", "11 of 14")
	d.scan("SIM-0106")
	d.see("unit-6, on sim:unit-6|Keyed", "12 of 14", "Still to come: patrol-4, spare-1", "Not keyed (0)")
	counts := Must(d.station().AuditRecord("unit-2"))(t).Counts
	Equal(t, map[station.Verdict]int{station.Listed: 3, station.OtherOwner: 1}, counts)
}

func TestARadioIsRecognisedScannedOrEnrolled(t *testing.T) {
	d := rosterDriver(t, "a,S1,101,", "b,S2,,")
	c := d.newCable(t)
	d.session.attachment.setPort(c.port)
	d.chooseLink(station.KFDshield)
	c.order("attach a 101")
	d.tap("Status")
	d.see("a on a key fill link", "Name|a|Known by|RSI")

	c.order("attach b")
	d.tap("Status")
	d.see("A radio on a key fill link, not recognised")
	d.tap("Audit", "Cancel")
	d.see("scan its serial number, or name it under Record")
	d.tap("Close", "Sync with its plan")
	d.see("This radio is not recognised")
	d.scan("S2")
	d.tap("Sync")
	d.see("Radio b: as planned (1 listed)")

	d.tap("Enrol…")
	d.fill("Name", "b")
	d.tap("Enrol")
	d.see("Enrolled b, known by RSI 9000001", "b on a key fill link")
	Equal(t, p25.RSI(9000001), Must(d.station().Radio("b"))(t).RSI)
	Equal(t, 1, len(c.radio("b").Keys))
}
