package devicefw_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"testing"
	"time"

	"keywright/devicefw"
	"keywright/devicefw/boot"
	"keywright/devicefw/drbg"
	"keywright/devicefw/flash"
	"keywright/devicefw/selftest"
	"keywright/internal/cable"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/personality/image"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/serialproto/port"
)

func TestMain(m *testing.M) {
	SeedProperties()
	os.Exit(m.Run())
}

var (
	ctx         = context.Background()
	fleetSeed   = secret.Random(drbg.SeedSize)
	fleet, _    = native.NewIdentity(secret.New(bytes.Repeat([]byte{1}, 32)))
	outsider, _ = native.NewIdentity(secret.New(bytes.Repeat([]byte{2}, 32)))
	pw          = secret.FromString
)

// tester is what rapid's T and testing's have in common.
type tester interface {
	T
	Errorf(format string, args ...any)
	Cleanup(func())
}

// rig is a module on flash in memory, with a clock, sensors and a probe to work.
type rig struct {
	*devicefw.Module
	t     tester
	kind  profile.Name
	flash *flash.Memory
	slots *boot.Slots
	// secret is nil in hardware that has none.
	secret devicefw.SecretSource

	mu     sync.Mutex
	now    time.Time
	alarms devicefw.Alarms
	probe  selftest.Probe
}

const (
	bootPage  = devicefw.FlashPages
	slotAPage = bootPage + boot.RecordPages
)

func (r *rig) set(change func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change()
}

func (r *rig) Alarms() devicefw.Alarms {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.alarms
}

func (r *rig) clock() time.Time {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.now
}

func (r *rig) touch(point selftest.Point, value []byte) {
	var probe selftest.Probe
	r.set(func() { probe = r.probe })
	probe.Touch(point, value)
}

func (r *rig) Acknowledge(devicefw.Alarms) { r.set(func() { r.alarms = devicefw.Alarms{} }) }
func (r *rig) wait(d time.Duration)        { r.set(func() { r.now = r.now.Add(d) }) }

// damage flips a bit of a value each time that it is checked, or with "" of none.
func (r *rig) damage(at selftest.Point) {
	r.set(func() {
		r.probe = func(point selftest.Point, value []byte) {
			if point == at {
				value[len(value)/2] ^= 1
			}
		}
	})
}

func blankRig(t tester, kind profile.Name) *rig {
	return rigOn(t, kind, flash.NewMemory(slotAPage+2*boot.SlotPages))
}

func rigOn(t tester, kind profile.Name, memory *flash.Memory) *rig {
	return (&rig{t: t, kind: kind, flash: memory}).twin()
}

// assemble makes the module anew, switched off.
func (r *rig) assemble() {
	bootArea := flash.Region(r.flash, bootPage, boot.RecordPages)
	slotA := flash.Region(r.flash, slotAPage, boot.SlotPages)
	slotB := flash.Region(r.flash, slotAPage+boot.SlotPages, boot.SlotPages)
	r.slots = Must(boot.Open(bootArea, slotA, slotB))(r.t)
	r.Module = Must(devicefw.New(devicefw.Hardware{
		Serial:   "TEST-1",
		Profile:  r.kind,
		Flash:    r.flash,
		Firmware: r.slots,
		Sensors:  r,
		Secret:   r.secret,
		Now:      r.clock,
		Probe:    r.touch,
	}))(r.t)
}

// eachPowerCut cuts the power at each write of an operation in turn, and then
// not at all. It checks the radio that powers up afterwards.
func eachPowerCut(t *testing.T, base *rig, operation, check func(*rig)) {
	t.Helper()
	for cut := 1; ; cut++ {
		r := rigOn(t, base.kind, base.flash)
		r.logIn()
		r.flash.CutPowerAt(cut)
		operation(r)
		finished := r.flash.Read(0, nil) == nil
		check(r.twin())
		if finished && cut == 1 {
			t.Fatal("the operation wrote nothing")
		}
		if finished {
			return
		}
	}
}

func (r *rig) restart() error {
	Must(r.slots.Boot())(r.t)
	return r.PowerUp()
}

// twin powers up a copy of the radio's flash, with the same alarms latched.
func (r *rig) twin() *rig {
	twin := &rig{t: r.t, kind: r.kind, flash: r.flash.Clone(), secret: r.secret, now: time.Unix(1e9, 0)}
	twin.alarms = r.Alarms()
	twin.assemble()
	_ = twin.restart()
	return twin
}

// dial connects over the native link, inside TLS unless as is nil.
func (r *rig) dial(as *native.Identity) *native.Client {
	laptop, radio := cable.New(cable.Options{})
	go func() { _ = r.Serve(radio, port.DefaultBaud) }()
	c := Must(native.Dial(ctx, laptop))(r.t)
	r.t.Cleanup(func() { _ = c.Close() })
	if as != nil {
		OK(r.t, c.Secure(ctx, as, Must(c.Status(ctx))(r.t).Identity))
	}
	return c
}

func (r *rig) owner() *native.Client { return r.dial(fleet) }

func (r *rig) program(p *model.Personality, unit p25.UnitID) error {
	p.Profile = r.kind
	return r.owner().WritePersonality(ctx, native.Programming{
		Image: Must(image.Encode(p))(r.t), Unit: native.Unit{ID: unit},
	})
}

func (r *rig) logIn() {
	if r.Profile().ModulePassword == profile.Required {
		OK(r.t, r.Login(native.ModulePassword, pw(native.DefaultModulePassword)))
	}
}

func key(sln p25.SLN, algorithm p25.Algorithm) devicefw.Key {
	material := drbg.DeriveKey(fleetSeed, fmt.Sprint(sln)).Reveal()[:algorithm.KeySize()]
	k := devicefw.Key{
		KeyInfo:  p25.KeyInfo{SLN: sln, KeyID: p25.KeyID(sln) + 100, Algorithm: algorithm},
		KEK:      sln.IsKEK(),
		Material: secret.New(material),
	}
	if algorithm.HasParity() {
		p25.FixParity(k.Material)
	}
	return k
}

var (
	forced     = model.Mode{Voice: model.Private, Privacy: model.Forced, Key: 1}
	selectable = model.Mode{Voice: model.Private, Privacy: model.Selectable, Key: 2}
)

// basic suits every profile that takes a personality.
func basic() *model.Personality {
	p := model.New("Basic", profile.Standard)
	p.Keybanks = []model.Keybank{{Bank: 1, Keys: []p25.SLN{1, 2}}}
	system := model.System{Name: "S", Type: model.Conventional, Keybank: 1}
	system.Individuals = []model.Individual{{Name: "Desk", ID: 9, Mode: forced}}
	for i, mode := range []model.Mode{forced, selectable, {Voice: model.Digital}, {Voice: model.Clear}} {
		name := []string{"forced", "select", "digital", "clear"}[i]
		channel := model.Channel{Name: name, RX: 155 * model.MHz, TX: 155 * model.MHz, Mode: mode}
		system.Channels = append(system.Channels, channel)
	}
	p.Systems = []model.System{system}
	return p
}

// readyRig is enrolled, programmed, logged in, and holds AES in SLN 1 and DES in SLN 2.
func readyRig(t tester, kind profile.Name) *rig {
	r := blankRig(t, kind)
	OK(t, r.owner().Enroll(ctx, fleetSeed))
	if r.Profile().Personality {
		OK(t, r.program(basic(), 7))
	}
	r.logIn()
	first := key(1, p25.AES256)
	if r.Profile().AESKeys == 0 {
		first = key(1, p25.DES)
	}
	OK(t, r.Keys().Set(first))
	OK(t, r.Keys().Set(key(2, p25.DES)))
	return r
}

var speech = bytes.Repeat([]byte("speech "), 29)[:198]

func (r *rig) talk() (devicefw.Burst, error) {
	call, err := r.Transmit(devicefw.Voice)
	if err != nil {
		return devicefw.Burst{}, err
	}
	defer call.Close()
	return call.Send(speech)
}

func (r *rig) talkOn(ref model.Ref) (devicefw.Burst, error) {
	if err := r.Select(ref); err != nil {
		return devicefw.Burst{}, err
	}
	return r.talk()
}

// fillPort is the module's standard fill port as a carrier.
type fillPort struct{ *rig }

func (fillPort) Begin(context.Context) (kmm.Peer, error) {
	return kmm.Peer{MaxMessage: kmm.MaxSize, PageSize: kmm.MaxPageSize, Keywright: true}, nil
}
func (f fillPort) Exchange(_ context.Context, message []byte) ([]byte, error) {
	return f.Fill(message), nil
}
func (f fillPort) End(context.Context) error {
	f.EndFill()
	return nil
}

func (r *rig) loader() *keyloader.Session { return Must(keyloader.Open(ctx, fillPort{rig: r}))(r.t) }

func placed(keys ...devicefw.Key) (all []keyloader.Key) {
	for _, k := range keys {
		name := fmt.Sprint("SLN ", k.SLN)
		all = append(all, keyloader.Key{Name: name, KeyInfo: k.KeyInfo, KEK: k.KEK, Material: k.Material})
	}
	all, _ = keyloader.Place(all, 1)
	return all
}

// load goes through the fill port, and returns each key's result.
func (r *rig) load(kek *keyloader.Key, keys ...devicefw.Key) (results []keyloader.Result) {
	defer r.EndFill()
	outcomes, _ := r.loader().Load(ctx, placed(keys...), keyloader.LoadOptions{KEK: kek})
	for _, o := range outcomes {
		results = append(results, o.Result)
	}
	return results
}

func (r *rig) hasFault(code native.FaultCode) bool {
	return slices.ContainsFunc(Must(r.ErrorLog())(r.t), func(f native.LoggedFault) bool { return f.Code == code })
}

func refusedFor(t tester, err error, reason native.Reason) {
	t.Helper()
	if !native.Refused(err, reason) {
		t.Errorf("got %v, want a refusal for reason %d", err, reason)
	}
}

func is(t tester, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("got %v, want %v", err, want)
	}
}
