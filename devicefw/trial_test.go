package devicefw_test

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"hash/crc32"
	"testing"

	"keywright/devicefw"
	"keywright/devicefw/boot"
	"keywright/devicefw/flash"
	"keywright/devicefw/internal/record"
	"keywright/devicefw/selftest"
	. "keywright/internal/testkit"
	"keywright/personality/profile"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

const statePages = 160

func (r *rig) stateFlash() flash.Device { return flash.Region(r.flash, firstStatePage, statePages) }
func (r *rig) bootFlash() flash.Device  { return flash.Region(r.flash, bootPage, boot.RecordPages) }

func contents(t *testing.T, area flash.Device) []byte {
	return Must(record.ReadAll(area, area.Pages()*flash.PageSize))(t)
}

// rewrite saves a record as other firmware might have, with a CRC that holds.
func rewrite(t *testing.T, area flash.Device, format record.Format, old, next string) {
	stored, value, err := record.Open(area)
	OK(t, err)
	if !bytes.Contains(value.Payload, []byte(old)) {
		t.Fatalf("the record has no %s", old)
	}
	value.Format = format
	value.Payload = bytes.Replace(value.Payload, []byte(old), []byte(next), 1)
	OK(t, stored.Save(*value))
}

// fault makes the firmware that runs next unable to use something, and returns how to undo that.
type fault func(t *testing.T, r *rig) (undo func())

func probeFault(point selftest.Point) fault {
	return func(_ *testing.T, r *rig) func() {
		r.damage(point)
		return func() { r.damage("") }
	}
}

// stateFault stands for code whose idea of the state has changed, by changing the state.
func stateFault(format record.Format, old, next string) fault {
	return func(t *testing.T, r *rig) func() {
		rewrite(t, r.stateFlash(), format, old, next)
		return func() { rewrite(t, r.stateFlash(), 1, next, old) }
	}
}

func TestATrialFailsUnlessTheRadioCanDoWhatItDid(t *testing.T) {
	for name, c := range map[string]struct {
		fault fault
		want  string
		// needsBaseline is set for a loss that shows only against what the old firmware noted.
		needsBaseline bool
	}{
		"a field's type":   {fault: stateFault(1, `"active":1`, `"active":"one"`), want: "other firmware's"},
		"the format":       {fault: stateFault(2, "{", "{"), want: "other firmware's"},
		"the keys":         {fault: probeFault(selftest.WrappedKey), want: "keys"},
		"the personality":  {fault: probeFault(selftest.Personality), want: "personality"},
		"the options":      {fault: probeFault(selftest.Options), want: "options"},
		"keys overlooked":  {fault: stateFault(1, `"keys":[`, `"slots":[`), want: "keys", needsBaseline: true},
		"owner overlooked": {fault: stateFault(1, `"owner":"`, `"fleet":"`), want: "owner", needsBaseline: true},
	} {
		for _, pushedBy := range []string{"today's firmware", "release 0.1.0"} {
			if c.needsBaseline && pushedBy != "today's firmware" {
				continue
			}
			t.Run(name+"/"+pushedBy, func(t *testing.T) {
				r := updatedRig(t)
				// A second try must fail as the first did.
				for range 2 {
					OK(t, install(r, release(t, "2.0.0")))
					if pushedBy == "release 0.1.0" {
						rewrite(t, r.stateFlash(), 1, "before_update", "unknown")
					}
					undo := c.fault(t, r)
					before := contents(t, r.stateFlash())
					ErrorHas(t, r.restart(), c.want)
					Equal(t, true, bytes.Equal(before, contents(t, r.stateFlash())))

					undo()
					OK(t, r.restart())
					Equal(t, "1.0.0", r.Status().Version)
					Equal(t, 1_000_000, r.Status().Counter)
					Must(r.talk())(t)
					log := Must(r.ErrorLog())(t)
					ErrorHas(t, log[len(log)-1], native.TrialFailed, c.want)
				}
			})
		}
	}
}

func TestWhatWasAlreadyBrokenFailsNoTrial(t *testing.T) {
	for _, point := range []selftest.Point{selftest.WrappedKey, selftest.Personality, selftest.Options} {
		for _, baseline := range []string{"before_update", "unknown"} {
			r := updatedRig(t)
			r.damage(point)
			OK(t, r.restart())
			OK(t, install(r, release(t, "2.0.0")))
			rewrite(t, r.stateFlash(), 1, "before_update", baseline)
			OK(t, r.restart())
			Equal(t, 2_000_000, r.Status().Counter)
		}
	}
}

func TestKeysThatGoBeforeOrDuringATrialDoNotFailIt(t *testing.T) {
	for _, erase := range []func(*rig){
		func(r *rig) { OK(t, r.Zeroize()) },
		func(r *rig) { r.set(func() { r.alarms.Tamper = true }) },
	} {
		r := updatedRig(t)
		OK(t, install(r, release(t, "2.0.0")))
		erase(r)
		OK(t, r.restart())
		Equal(t, "2.0.0", r.Status().Version)
		Equal(t, 0, r.Status().Keys)
	}
}

func TestFirmwareOnTrialDoesNotSealTheOldFirmwaresState(t *testing.T) {
	r := updatedRig(t)
	OK(t, install(r, release(t, "2.0.0")))
	r.secret = fuses(1)
	r.assemble()
	r.damage(selftest.Personality)
	ErrorHas(t, r.restart(), "personality")
	r.secret = nil
	Must(r.twin().talk())(t)
}

func TestAStateThatCannotBeReadIsLeftAloneAndTakesAnUpdate(t *testing.T) {
	for name, migrate := range map[string]fault{
		"a field's type": stateFault(1, `"active":1`, `"active":"one"`),
		"the format":     stateFault(2, "{", "{"),
	} {
		t.Run(name, func(t *testing.T) {
			r := updatedRig(t)
			readAgain := migrate(t, r)
			before := contents(t, r.stateFlash())
			r.slots.SetAside(errors.New("a laptop asked for the factory image"))
			ErrorHas(t, r.PowerUp(), "HARDWARE 4")
			Equal(t, native.UpdateOnly, r.Status().State)
			Equal(t, true, r.Status().Security.Partial)

			zeroized := r.twin()
			secrets := storedSecrets.FindAllSubmatch(zeroized.flash.Dump(), -1)
			Equal(t, 3, len(secrets))
			OK(t, zeroized.Zeroize())
			for _, old := range secrets {
				Equal(t, false, bytes.Contains(zeroized.flash.Dump(), old[1][:16]))
			}
			Equal(t, 0, zeroized.twin().Status().Keys)
			Equal(t, fleet.Fingerprint(), zeroized.twin().Status().Owner)

			OK(t, r.owner().SetSeed(ctx, fleetSeed))
			ErrorHas(t, install(r, release(t, "0.9.0")), "older")
			OK(t, install(r, release(t, "2.0.0")))
			Equal(t, true, bytes.Equal(before, contents(t, r.stateFlash())))
			readAgain()
			r = r.twin()
			Equal(t, "2.0.0", r.Status().Version)
			Must(r.talk())(t)
		})
	}
}

func TestABootRecordThatIsLostMeansUpdateOnly(t *testing.T) {
	for name, spoil := range map[string]func(*rig){
		"another format": func(r *rig) { rewrite(t, r.bootFlash(), 2, "{", "{") },
		"another field":  func(r *rig) { rewrite(t, r.bootFlash(), 1, `"active":"a"`, `"active":1`) },
		"erased":         func(r *rig) { OK(t, record.Erase(r.flash, bootPage, boot.RecordPages)) },
		"erased, with the slots": func(r *rig) {
			OK(t, record.Erase(r.flash, bootPage, boot.RecordPages+boot.SlotPages))
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := updatedRig(t)
			spoil(r)
			r = r.twin()
			Equal(t, native.UpdateOnly, r.Status().State)
			OK(t, install(r, release(t, "1.0.0")))
			Must(r.twin().talk())(t)
		})
	}
}

func TestAPowerCutDuringATamperStillErasesAndReportsIt(t *testing.T) {
	tamper := func(r *rig) { _ = r.trip(devicefw.Alarms{Tamper: true}) }
	eachPowerCut(t, readyRig(t, profile.Subscriber), tamper, func(r *rig) {
		status := r.Status()
		Equal(t, 0, status.Keys)
		Equal(t, false, status.HasSeed)
		Equal(t, true, status.Security.Tampered)
	})

	base := readyRig(t, profile.Standard)
	tamper(base)
	eachPowerCut(t, base, func(r *rig) { _ = r.owner().AcknowledgeAlarms(ctx) }, func(r *rig) {
		Equal(t, fleet.Fingerprint(), r.Status().Owner)
	})
}

// releasedState is the state as the factory image of release 0.1.0 reads it.
// That image erases a state which does not fit.
type releasedState struct {
	Identity     []byte
	Owner        string
	FirmwareSeed []byte `json:"firmware_seed"`
	Counter      uint64
	Options      struct {
		Record, MAC []byte
		CRC         uint32
	}
	Config struct {
		FillPort      string `json:"fill_port"`
		Tamper, Rekey bool
		SingleKey     bool `json:"single_key"`
	}
	StorageSeed []byte `json:"storage_seed"`
	Keys        []struct {
		Keyset, ALGID uint8
		SLN           uint16
		KeyID         uint16 `json:"key_id"`
		KEK, Unique   bool
		Name, Wrapped []byte
	}
	Active      uint8
	KeysetNames map[uint8][]byte `json:"keyset_names"`
	Assignments []struct {
		Individual bool
		ID         uint32
		SLN        uint16
	}
	RSIs []struct {
		RSI    uint32
		Number uint16 `json:"message_number"`
	}
	KMF struct {
		RSI uint32 `json:"kmf_rsi"`
		MNP uint16
	}
	KMFSet    bool `json:"kmf_set"`
	Passwords map[string]struct {
		Salt, Hash        []byte
		Iterations, Wrong int
	}
	Personality struct {
		Area, Size int
		Unit       struct {
			ID    uint32 `json:"unit_id"`
			Alias string
		}
		Protected bool
	}
}

// releasedPayload finds a record as release 0.1.0 does, with none of today's code.
func releasedPayload(t *testing.T, area flash.Device) []byte {
	const headerSize = 14
	all := contents(t, area)
	at := bytes.Index(all, []byte("KWFL\x00\x01"))
	if at < 0 {
		t.Fatal("there is no record of format 1")
	}
	end := at + headerSize + int(binary.BigEndian.Uint32(all[at+10:]))
	Equal(t, crc32.ChecksumIEEE(all[at:end]), binary.BigEndian.Uint32(all[end:]))
	return all[at+headerSize : end]
}

func TestAReleasedCardCanReadAllThatFirmwareWrites(t *testing.T) {
	r, _ := rekeyRig(t, profile.Subscriber)
	OK(t, r.Keys().DescribeKeyset(2, "Spring", p25.DES))
	OK(t, r.Keys().Assign(kmm.Assignment{ID: 5, SLN: 1}))
	OK(t, r.ChangeModulePassword(pw(native.DefaultModulePassword), pw(modulePassword)))
	OK(t, r.Select("S/select"))
	OK(t, r.PressPrivate())
	OK(t, install(r, releaseFor(t, profile.Subscriber)))

	var state releasedState
	OK(t, json.Unmarshal(releasedPayload(t, r.stateFlash()), &state))
	Equal(t, string(fleet.Fingerprint()), state.Owner)
	Equal(t, fleetSeed.Reveal(), state.FirmwareSeed)
	Equal(t, 4, len(state.Keys))
	Equal(t, "true", string(releasedPayload(t, flash.Region(r.flash, 0, int(firstLogPage)))))

	manifest := base64.StdEncoding.EncodeToString(releaseFor(t, profile.Subscriber).Signed)
	Equal(t, `{"active":"","trial":"a","tried":false,"rolled_back":false,"counter":1000,"lost":false,`+
		`"a":{"manifest":"`+manifest+`","blocks":1,"confirmed":false},`+
		`"b":{"manifest":null,"blocks":0,"confirmed":false}}`, string(releasedPayload(t, r.bootFlash())))
}
