package history

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"time"

	"keywright/app/station"
	"keywright/devicefw/sim"
	"keywright/internal/secret"
	"keywright/keyloader"
	"keywright/keyloader/rekey"
	"keywright/serialproto/p25"
	"keywright/store"
)

var (
	ctx        = context.Background()
	passphrase = secret.FromString("correct horse")
	yes        = station.Officer{Confirm: func(station.Question) bool { return true }}
	groups     = []string{"Police", "Fire"}
)

const ownRSI = 7001

// world is a station, and the truth about its fleet.
type world struct {
	s      *station.Station
	folder string
	random *rand.Rand
	// commands are what has been done, as an officer would type it.
	commands []string

	// known is the vault's keys, as they were after so many commands.
	known      []store.Key
	knownAfter int

	radios     []*radio
	own, spare *radio
	// tainted has all bytes that were in a lost radio, or were declared compromised.
	tainted map[keyloader.CheckValue]bool
	// retired has all bytes that the fleet was ever told to stop using, short of a compromise.
	retired map[keyloader.CheckValue]bool
	// typed are the keys that came from outside, and may come again.
	typed []p25.Secret
	// files are stored rekey messages.
	files []*file
	// backedUpUnder is empty while there is no backup.
	backedUpUnder p25.Secret
	names         int

	// chief has signed in to the station.
	chief           signIn
	others, revoked []signIn
	copies          []vaultCopy
	// head is a hash that the log has had, since the last restore.
	head    string
	laptops []*laptop
	// seedAtLoss is the firmware seed that our own radio had when it was lost.
	seedAtLoss string
	// mayBeSplit has the SLNs on which the officer was shown a split, or made one by hand, until it has healed.
	mayBeSplit map[p25.SLN]bool
	checkedAt  time.Time
	// isCareful is set while no cable is pulled, and no name mistaken.
	isCareful bool
}

// file is stored rekey messages.
type file struct {
	name   string
	bundle rekey.Bundle
	key    store.Key
	// isOvertaken is set once a sync has followed the key's compromise.
	isOvertaken bool
}

func fail(format string, args ...any) { panic(breach(fmt.Sprintf(format, args...))) }

func must(err error) {
	if err != nil {
		fail("unexpected error: %v", err)
	}
}

func get[T any](value T, err error) T {
	must(err)
	return value
}

func pick[T any](w *world, items []T) T { return items[w.random.IntN(len(items))] }

func (w *world) oneIn(n int) bool { return w.random.IntN(n) == 0 }

// say keeps a command, and what came of it.
func (w *world) say(err error, format string, args ...any) {
	command := fmt.Sprintf(format, args...)
	if err != nil {
		command += fmt.Sprintf("    # %.200q", err.Error())
	}
	w.commands = append(w.commands, command)
}

func (w *world) vault() string { return filepath.Join(w.folder, "vault.db") }

func (w *world) setUp(within string) {
	w.folder = get(os.MkdirTemp(within, ""))
	w.chief = w.newSignIn("model", store.Custodian)
	w.s = get(station.Create(w.vault(), w.chief.passphrase, w.chief.name))
	w.tainted = map[keyloader.CheckValue]bool{}
	w.retired = map[keyloader.CheckValue]bool{}
	w.mayBeSplit = map[p25.SLN]bool{}
	w.own = newRadio("own", ownRSI)
	w.own.isOwn = true
	w.radios = []*radio{
		newRadio("a", 5001), newRadio("b", 5002), newRadio("picky", 5003), newRadio("shy", 5004), newRadio("plain", 1), w.own,
	}
	w.radios[1].active[0] = 2
	w.radios[2].refusesCopies = true
	w.radios[3].hidesKeys = true
	for i, plan := range [][]string{{"Police"}, groups, groups, {"Police"}, {"Fire"}, groups} {
		r := w.radios[i]
		edit := station.RadioEdit{Groups: &plan}
		if !r.isOwn {
			edit.RSI = &r.rsi
			w.giveQuirks(r)
		}
		get(w.s.EditRadio(r.name, true, edit))
	}
	w.spare = newRadio("spare", 5005)
	w.radios = append(w.radios, w.spare)
	get(w.s.EditRadio(w.spare.name, true, station.RadioEdit{RSI: &w.spare.rsi, Status: new(store.SpareRadio)}))
	w.generate(1, "Police")
	w.generate(2, "Police")
	w.generate(3, "Fire")
	w.enrolOwn()
	if w.oneIn(3) {
		w.takeOver()
	} else if !w.oneIn(3) {
		w.carefully(w.syncAll)
	}
}

func (w *world) close() {
	if w.s != nil {
		_ = w.s.Close()
	}
	for _, l := range w.laptops {
		_ = l.s.Close()
	}
	_ = os.RemoveAll(w.folder)
}

// keys reads the vault's once after each command.
func (w *world) keys() []store.Key {
	if w.known == nil || w.knownAfter != len(w.commands) {
		w.known = get(w.s.Keys())
		w.knownAfter = len(w.commands)
	}
	return slices.Clone(w.known)
}

// someKey picks a shared key, in any of the statuses.
func (w *world) someKey(statuses ...store.KeyStatus) (store.Key, bool) {
	keys := slices.DeleteFunc(w.keys(), func(key store.Key) bool {
		return key.Radio != 0 || !slices.Contains(statuses, key.Status)
	})
	if len(keys) == 0 {
		return store.Key{}, false
	}
	return pick(w, keys), true
}

func (w *world) sim() *sim.Radio { return get(w.s.Sim(w.own.name, "")) }

// firstOthersID starts the key IDs that only other loaders use.
const firstOthersID = 9000

// readOwn brings the truth up to date with the module. No two keys of one SLN
// have one ID, so there those tell the bytes.
func (w *world) readOwn() {
	listing, err := w.sim().Module.Keys().List()
	must(err)
	w.own.active[0] = listing.Active
	vault := w.keys()
	before := w.own.keys
	w.own.keys = map[p25.Slot]stored{}
	for _, key := range listing.Keys {
		if old := before[key.Slot()]; old.KeyInfo == key.KeyInfo {
			w.own.keys[key.Slot()] = old
			continue
		}
		found := stored{KeyInfo: key.KeyInfo, bytes: "others"}
		isIt := func(k store.Key) bool { return k.KeyID == key.KeyID && k.SLN == key.SLN }
		if i := slices.IndexFunc(vault, isIt); i >= 0 {
			found.bytes = vault[i].CheckValue
			found.isOurs = true
		}
		w.own.put(found)
	}
}

func (w *world) ownSeed() string {
	status := w.sim().Module.Status()
	if status.Details == nil {
		return ""
	}
	return status.Security.Seed
}
