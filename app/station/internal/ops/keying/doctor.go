package keying

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/sims"
	"keywright/app/station/internal/visit"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/internal/version"
	"keywright/serialproto/adapter"
	"keywright/serialproto/port"
)

// CheckResult is how one link of the chain stands.
type CheckResult string

// The results. Keys can still be loaded past a limit.
const (
	CheckPassed  CheckResult = "ok"
	CheckLimited CheckResult = "limited"
	CheckFailed  CheckResult = "failed"
)

// Check is one link of the chain from the laptop to a radio's keys.
type Check struct {
	Name   string      `json:"name"`
	Result CheckResult `json:"result"`
	Found  string      `json:"found"`
	// Try lists what may help, the likeliest first.
	Try []string `json:"try,omitempty"`
}

// Checkup is the doctor's report. It holds no key, nor any key's ID.
type Checkup struct {
	Version string           `json:"keywright"`
	System  string           `json:"system"`
	Port    string           `json:"port"`
	Link    visit.Link       `json:"link"`
	Adapter *adapter.Details `json:"adapter,omitempty"`
	// Checks end with the first that failed.
	Checks []Check `json:"checks"`
	OK     bool    `json:"ok"`
}

// String is the report as text, fit for a terminal or a bug report.
func (c Checkup) String() string {
	lines := []string{fmt.Sprintf("Keywright %s on %s, port %s, link %s", c.Version, c.System, c.Port, c.Link)}
	for _, check := range c.Checks {
		lines = append(lines, fmt.Sprintf("%-8s %-14s %s", check.Result, check.Name, check.Found))
		for _, advice := range check.Try {
			lines = append(lines, "         try: "+advice)
		}
	}
	for i, line := range lines {
		lines[i] = text.Printable(line)
	}
	return strings.Join(lines, "\n")
}

// Doctor follows the chain from a port to what its radio will list, and stops
// at the first link that fails. It changes nothing. Its error is ctx's.
func Doctor(ctx context.Context, simulated *sims.Set, t visit.Target, wording remedy.Wording) (Checkup, error) {
	e := checkupRun{wording: wording}
	e.Checkup = Checkup{
		Version: version.Number,
		System:  runtime.GOOS + "/" + runtime.GOARCH,
		Port:    t.Port,
		Link:    t.Link,
	}
	if e.Link == "" {
		e.Link = visit.Auto
	}
	message.Step(t.Officer, "Checking the cable")
	e.OK = e.run(ctx, t, simulated.Existing)
	return e.Checkup, ctx.Err()
}

// checkupRun is a checkup under way. Its methods report whether to go on.
type checkupRun struct {
	Checkup
	wording  remedy.Wording
	refusals int
}

func (e *checkupRun) pass(name, format string, args ...any) {
	e.Checks = append(e.Checks, Check{Name: name, Result: CheckPassed, Found: fmt.Sprintf(format, args...)})
}

// fail parts an error into its cause and its own advice, which comes first.
func (e *checkupRun) fail(name string, err error, advice ...string) bool {
	found, own := e.wording.Split(err)
	if own != "" {
		advice = append([]string{own}, advice...)
	}
	e.Checks = append(e.Checks, Check{Name: name, Result: CheckFailed, Found: found, Try: advice})
	return false
}

func (e *checkupRun) run(ctx context.Context, t visit.Target, sims visit.Sims) bool {
	conn, err := visit.Open(t, sims)
	if !e.checkPort(err) {
		return false
	}
	if err := conn.Connect(ctx); err != nil {
		return e.fail("adapter", err, adviceForSilentPort...)
	}
	defer conn.Close(ctx)
	e.Link = conn.Target.Link
	if conn.Client != nil {
		return e.checkOwnRadio(ctx, conn)
	}
	return e.checkAdapter(ctx, conn) && e.checkRadio(ctx, conn) && e.checkLists(ctx, conn)
}

func (e *checkupRun) checkPort(err error) bool {
	if err != nil && !errors.Is(err, port.ErrDenied) && !errors.Is(err, port.ErrBusy) {
		return e.fail("port", err)
	}
	if address, isUDP := visit.UDPAddress(e.Port); isUDP {
		e.pass("port", "UDP, at %s", address)
		return true
	}
	e.pass("port", "it is there")
	if errors.Is(err, port.ErrDenied) {
		return e.fail("permission", err)
	}
	e.pass("permission", "you may open it")
	if err != nil {
		return e.fail("in use", err, adviceForBusyPort...)
	}
	e.pass("in use", "no other program has claimed it")
	return true
}

func (e *checkupRun) checkOwnRadio(ctx context.Context, conn *visit.Conn) bool {
	status, err := conn.Client.Status(ctx)
	if err != nil {
		return e.fail("radio", err)
	}
	e.pass("radio", "a Keywright radio: %s profile, firmware %s, %s", status.Profile, status.Version, status.State)
	for _, fault := range status.Faults {
		found := fault.Display() + ": " + fault.Detail
		advice := e.wording.Reword(fault.Remedy(), fault)
		e.Checks = append(e.Checks, Check{Name: "fault", Result: CheckLimited, Found: found, Try: []string{advice}})
	}
	e.pass("keys", "it holds %s, and lists them only to the vault that enrolled it", text.Count(status.Keys, "key"))
	return true
}

func (e *checkupRun) checkAdapter(ctx context.Context, conn *visit.Conn) bool {
	if conn.Adapter == nil {
		return true
	}
	details, err := conn.Adapter.Details(ctx)
	if err != nil {
		return e.fail("adapter", err)
	}
	e.Adapter = &details
	e.pass("adapter", "%s, protocol %s, firmware %s", details.Model, details.Protocol, details.Firmware)
	if !conn.Adapter.SuitsKenwood() {
		e.Checks = append(e.Checks, Check{
			Name:   "firmware",
			Result: CheckLimited,
			Found:  "the adapter's firmware is too old for Kenwood NX and VP radios, which need protocol 2.2",
			Try:    []string{"for those, use a KFDshield-family adapter with firmware 1.8.7 or later"},
		})
	}
	return true
}

func (e *checkupRun) checkRadio(ctx context.Context, conn *visit.Conn) bool {
	err := conn.BeginFill(ctx)
	switch {
	case visit.RefusesSession(err):
		return e.fail("radio", err, adviceForProgramming...)
	case err != nil && conn.Adapter != nil:
		return e.fail("radio", err, slices.Concat(adviceForProgramming, adviceForThreeWire)...)
	case err != nil:
		return e.fail("radio", err, slices.Concat(adviceForUDP, adviceForProgramming)...)
	case conn.Session.Peer().KeyLoader:
		e.pass("radio", "another key loader answers; it takes keys, and lists nothing")
	default:
		e.pass("radio", "a radio answers")
	}
	e.Link = conn.Target.Link
	return true
}

func (e *checkupRun) checkLists(ctx context.Context, conn *visit.Conn) bool {
	if conn.Session.Peer().KeyLoader {
		return true
	}
	active, err := conn.Session.ActiveKeyset(ctx)
	if !e.listed("active keyset", fmt.Sprint("keyset ", active), err, withoutKeyset) {
		return false
	}
	rsis, err := conn.Session.RSIs(ctx)
	if !e.listed("RSIs", "it lists "+text.Count(len(rsis), "RSI"), err, withoutRSIs) {
		return false
	}
	keys, err := conn.Session.Inventory(ctx)
	if visit.IsRefusal(err) && e.refusals == 2 {
		return e.fail("keys", errRefusesAll, adviceForProgramming...)
	}
	return e.listed("keys", "it lists "+text.Count(len(keys), "key"), err, withoutKeys)
}

var errRefusesAll = remedy.Advise(errors.New("the radio refuses every request, so it probably will not take keys"),
	"unlock it, or log in on its keypad")

func (e *checkupRun) listed(name, found string, err error, consequence string) bool {
	switch {
	case visit.IsRefusal(err):
		check := Check{Name: name, Result: CheckLimited, Found: "the radio refuses to say, so " + consequence}
		check.Try = adviceForProgramming
		e.refusals++
		e.Checks = append(e.Checks, check)
	case err != nil:
		return e.fail(name, err)
	default:
		e.pass(name, "%s", found)
	}
	return true
}

// What follows from a list that a radio refuses.
const (
	withoutKeyset = "give each key its keyset"
	withoutRSIs   = "it can be keyed, but not recognized"
	withoutKeys   = "it can be keyed, and its keys are acknowledged, never listed"
)

var (
	adviceForBusyPort = []string{
		"on Linux, ModemManager probes a new port for some seconds; wait, or stop that service",
	}
	adviceForSilentPort = []string{
		"use a USB cable that carries data, not only power",
		"a home-made adapter needs KFDtool-family firmware; a radio's programming cable is not an adapter",
	}
	adviceForProgramming = []string{
		"in the radio's programming, allow keyloading from a key loader (KVL), and give the key list a row for each CKR",
		"check that the radio has its encryption option, and is not locked",
	}
	adviceForThreeWire = []string{
		"use the key fill cable for this model, not its programming cable; a Tait 9x00 needs the kiwikey adapter",
		"some makes must be put in key loading mode from their menu",
		"detach the radio, and run the adapter's self-test",
	}
	adviceForUDP = []string{
		"check that the laptop shows the radio as a USB network device",
		"only a newer APX, from firmware R27.03, takes keys over USB; an older one needs an adapter",
	}
)

// ReadAdapter reads a key fill adapter's details and, if asked, has it test its
// wiring, for which the radio must be detached.
func ReadAdapter(ctx context.Context, simulated *sims.Set, t visit.Target, selfTest bool) (adapter.Details, error) {
	conn, err := visit.Dial(ctx, t, simulated.Any)
	if err != nil {
		return adapter.Details{}, err
	}
	defer conn.Close(ctx)
	if conn.Adapter == nil {
		return adapter.Details{}, fmt.Errorf("%s is not a key fill adapter; choose the adapter's port", t.Port)
	}
	details, err := conn.Adapter.Details(ctx)
	if err == nil && selfTest {
		err = conn.Adapter.SelfTest(ctx)
	}
	return details, err
}
