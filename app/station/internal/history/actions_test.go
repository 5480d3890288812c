package history

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	cables "keywright/internal/cable"

	"keywright/app/station"
	"keywright/devicefw/sim"
	"keywright/internal/secret"
	"keywright/keyloader"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

type action struct {
	weight int
	run    func(*world)
}

var actions = []action{
	{weight: 2, run: (*world).generateSome},
	{weight: 4, run: (*world).importKey},
	{weight: 2, run: (*world).plan},
	{weight: 22, run: (*world).syncOne},
	{weight: 5, run: (*world).syncAll},
	{weight: 2, run: (*world).audit},
	{weight: 4, run: (*world).load},
	{weight: 2, run: (*world).changeover},
	{weight: 6, run: (*world).rotate},
	{weight: 9, run: (*world).advance},
	{weight: 4, run: (*world).passDate},
	{weight: 2, run: (*world).endJob},
	{weight: 2, run: (*world).finishJobs},
	{weight: 3, run: (*world).mislayOrFind},
	{weight: 2, run: (*world).endKey},
	{weight: 3, run: (*world).lose},
	{weight: 1, run: (*world).newSeed},
	{weight: 3, run: (*world).backUp},
	{weight: 3, run: (*world).restore},
	{weight: 3, run: (*world).keepCopy},
	{weight: 4, run: (*world).restoreAnyOverAny},
	{weight: 3, run: (*world).store},
	{weight: 3, run: (*world).forward},
	{weight: 2, run: (*world).eraseOverTheAir},
	{weight: 4, run: (*world).othersLoad},
	{weight: 1, run: (*world).othersReset},
	{weight: 1, run: (*world).enrolOwn},
	{weight: 1, run: (*world).mark},
	{weight: 2, run: (*world).adopt},
	{weight: 4, run: (*world).repairOrReturn},
	{weight: 2, run: (*world).hire},
	{weight: 2, run: (*world).fire},
	{weight: 2, run: (*world).changePassphrase},
	{weight: 12, run: (*world).useKit},
}

const lastSLN = 6

// ourSLNs has one of the second crypto group.
var ourSLNs = []p25.SLN{1, 2, 3, 4, 4098, 5, lastSLN}

func (w *world) freshName() string {
	w.names++
	return fmt.Sprint("K", w.names)
}

func (w *world) freshKeyID() p25.KeyID {
	_, id := station.NextFree(w.keys())
	return id
}

func (w *world) generate(sln p25.SLN, group string) {
	key := keyloader.Key{Name: w.freshName(), Groups: []string{group}}
	key.KeyInfo = p25.KeyInfo{SLN: sln, KeyID: w.freshKeyID(), Algorithm: p25.AES256}
	if w.oneIn(5) {
		key.Algorithm = p25.DES
	}
	_, err := w.s.AddKey(yes, key, 0)
	w.say(err, "kwctl key generate --name %s --sln %d --key-id %d --group %s --algorithm %v",
		key.Name, sln, key.KeyID, group, key.Algorithm)
}

// freeSLN is one with no active key, or 0.
func (w *world) freeSLN() p25.SLN {
	keys := w.keys()
	free := slices.DeleteFunc(slices.Clone(ourSLNs), func(sln p25.SLN) bool {
		return slices.ContainsFunc(keys, func(key store.Key) bool { return key.SLN == sln && key.Status == store.Active })
	})
	if len(free) == 0 {
		return 0
	}
	sln := pick(w, free[:min(2, len(free))])
	w.mayBeSplit[sln] = true // radios may still talk with a key that it had
	return sln
}

// issuedKeyID is now and then that of another SLN's key.
func (w *world) issuedKeyID(sln p25.SLN) p25.KeyID {
	other, found := w.someKey(store.Active)
	isUsedHere := func(key store.Key) bool { return key.SLN == sln && key.KeyID == other.KeyID }
	if w.isCareful || !found || !w.oneIn(5) || slices.ContainsFunc(w.keys(), isUsedHere) {
		return w.freshKeyID()
	}
	return other.KeyID
}

func (w *world) generateSome() {
	if sln := w.freeSLN(); sln != 0 {
		w.generate(sln, pick(w, groups))
	}
}

// importKey brings a key that is awaited, or another, often of bytes that came before.
func (w *world) importKey() {
	sln := w.freeSLN()
	group := pick(w, groups)
	for _, key := range w.keys() {
		if key.Awaits != nil {
			sln = key.SLN
			group = key.Groups[0]
		}
	}
	if sln == 0 {
		return
	}
	if len(w.typed) == 0 || w.isCareful || w.oneIn(2) {
		w.typed = append(w.typed, secret.Random(32))
	}
	n := w.random.IntN(len(w.typed))
	if w.isCareful {
		n = len(w.typed) - 1
	}
	row := fmt.Sprintf("%s,%d,%d,AES-256,%%s,%s", w.freshName(), sln, w.issuedKeyID(sln), group)
	table := "Name,SLN,Key ID,Algorithm,Key,Group\n" + fmt.Sprintf(row, fmt.Sprintf("%X", w.typed[n].Reveal()))
	result, err := w.s.ImportKeys([]byte(table), station.KeyImport{})
	w.say(err, "kwctl key import <(%s)", fmt.Sprintf(row, fmt.Sprint("BYTES-", n)))
	if err == nil && w.oneIn(2) {
		get(w.s.EditKey(result.Added[0], station.KeyEdit{Issuer: new("State")}))
		w.say(nil, "kwctl key edit %s --issuer State", result.Added[0])
	}
}

func (w *world) plan() {
	r := pick(w, w.radios)
	plan := pick(w, [][]string{{}, {"Police"}, {"Fire"}, groups})
	w.actByHand()
	_, err := w.s.EditRadio(r.name, false, station.RadioEdit{Groups: &plan})
	w.say(err, "kwctl fleet edit %s --groups '%s'", r.name, strings.Join(plan, ","))
}

// visit attaches a radio, perhaps to a cable that will be pulled or swapped, and
// perhaps under a wrong name. It reports whether the work ended well.
func (w *world) visit(r *radio, command string, work func(station.Target) error) bool {
	t := station.Target{Port: station.SimPrefix + r.name, Officer: yes}
	notes := ""
	if r.isOwn && !w.isCareful && w.oneIn(6) {
		left := w.random.IntN(40)
		notes = fmt.Sprintf(", pulled after %d writes", left)
		t.Cable = sim.Cable{Tap: func(data []byte) ([]byte, bool) {
			left--
			return data, left < 0
		}}
	}
	if !r.isOwn {
		m, words := w.someMishap(r)
		notes = words
		c := plugIn(r, m)
		defer c.unplug()
		t = station.Target{Port: c.LocalAddr().String(), Link: station.DLI, Officer: yes, Radio: w.someName(r)}
	}
	err := work(t)
	w.say(err, "kwctl %s --port '<%s%s>' --radio '%s' --yes", command, r.name, notes, t.Radio)
	return err == nil
}

func (w *world) someMishap(r *radio) (m mishap, words string) {
	if w.isCareful || !w.oneIn(4) {
		return m, ""
	}
	m = mishap{at: 1 + w.random.IntN(8), isObeyed: w.oneIn(2)}
	words = fmt.Sprintf(", pulled at message %d, obeyed: %t", m.at, m.isObeyed)
	if next := pick(w, w.radios); !next.isOwn && w.oneIn(2) {
		m.next = next
		words += ", then " + next.name
	}
	// Until a radio has said who it is, a swap only changes which one is visited.
	if m.at == 1 && m.next != r {
		m.next = nil
	}
	return m, words
}

// someName is now and then a wrong one. A radio with no RSI could not show that.
func (w *world) someName(r *radio) string {
	switch {
	case r.rsi == 1:
		return r.name
	case !w.isCareful && w.oneIn(8):
		return pick(w, w.radios).name
	}
	return ""
}

func (w *world) syncOne() { w.sync(pick(w, w.radios)) }

func (w *world) syncAll() {
	for _, r := range w.radios {
		w.sync(r)
		w.check()
	}
}

// sync reports whether it went to its end.
func (w *world) sync(r *radio) bool {
	before := w.beforeSync(r)
	var synced station.Synced
	var options station.SyncOptions
	command := "sync"
	if !w.isCareful && w.oneIn(3) {
		options.UnknownKeys = station.KeepUnknown
		command += " --unknown-keys keep"
	}
	isDone := w.visit(r, command, func(t station.Target) (err error) {
		t.Officer = w.watching(ourSLNs)
		synced, err = w.s.SyncWith(ctx, t, options)
		return err
	})
	if r.isOwn {
		w.readOwn()
	}
	if options.UnknownKeys != "" {
		w.checkKept(r, before)
	}
	r.lastSteps = synced.Steps
	r.wasErasedByCable(before.keys)
	if synced.Before.Radio == r.name {
		r.wasInHand() // its first list was had, whatever happened then
	}
	// A refusal fails a sync, and leaves it complete. A load that had no answer does not.
	isUnanswered := func(key station.KeyResult) bool { return key.Result == keyloader.Unknown }
	isDone = isDone || synced.After != nil && len(synced.Cannot) > 0 && !slices.ContainsFunc(synced.Keys, isUnanswered)
	if len(synced.Withheld) > 0 {
		w.actByHand() // its result says that it is not finished
	}
	w.checkSync(r, before, synced, isDone && len(synced.Withheld) == 0)
	w.checkTalkAfterSync(r, before, synced)
	if !isDone {
		return false
	}
	r.wasListed()
	for _, f := range w.files {
		f.isOvertaken = f.isOvertaken || r.isOwn && w.tainted[f.key.CheckValue]
	}
	return true
}

func (w *world) audit() {
	r := pick(w, w.radios)
	audit := func(t station.Target) error {
		_, err := w.s.AuditRadio(ctx, t)
		return err
	}
	if w.visit(r, "audit radio", audit) {
		r.wasListed()
	}
}

func (w *world) load() {
	r := pick(w, w.radios)
	key, found := w.someKey(store.Active, store.Compromised)
	if !found || r.isInRepair { // a load by hand is the officer's own affair
		return
	}
	load := func(t station.Target) error {
		_, err := w.s.LoadKeys(ctx, t, station.Load{Selection: station.Selection{Names: []string{key.Name}}})
		return err
	}
	w.actByHand()
	if w.visit(r, "key load "+key.Name, load) {
		r.wasInHand() // a load ends with a list
	}
	if r.ignoresKeyset && r.hidesKeys { // the officer was warned, and no list can show where the key went
		r.meddled[r.slotFor(key.SLN)] = true
	}
}

func (w *world) changeover() {
	r := pick(w, w.radios)
	if r.isInRepair {
		return
	}
	to := r.active[0]%2 + 1
	w.actByHand()
	w.visit(r, fmt.Sprint("radio changeover --to ", to), func(t station.Target) error {
		return w.s.Changeover(ctx, t, to)
	})
}

func (w *world) rotate() {
	sel := station.Selection{Groups: []string{pick(w, groups)}}
	words := "--group " + sel.Groups[0]
	if key, found := w.someKey(store.Active, store.Compromised); found && w.oneIn(3) {
		sel = station.Selection{Names: []string{key.Name}}
		words = fmt.Sprintf("'%s'", key.Name)
	} else if w.oneIn(3) {
		sel = station.Selection{All: true}
		words = "--all"
	}
	staging, flags := w.someStaging(store.ByCable)
	var shown shownSplit
	rotated, err := w.s.StartRotation(shown.officer(), station.Rotation{Selection: sel, Staging: staging})
	w.say(err, "kwctl key rotate %s%s", words, flags)
	w.noteShown(shown, rotated.Job)
}

func (w *world) advance() {
	open := w.openJobs()
	if len(open) == 0 {
		return
	}
	job := pick(w, open)
	// An officer mostly waits for the radios that are left.
	if len(job.Left) > 0 && w.oneIn(2) {
		w.syncAll()
	}
	_ = w.advanceJob(job.ID) // the officer may be too early
}

func (w *world) endKey() {
	key, found := w.someKey(store.Active, store.Retired, store.Compromised)
	if !found {
		return
	}
	status := pick(w, []store.KeyStatus{store.Retired, store.Compromised, store.Destroyed})
	w.mayBeSplit[key.SLN] = true
	err := w.s.EndKeys(yes, []string{key.Name}, status)
	verbs := map[store.KeyStatus]string{
		store.Retired:     "retire",
		store.Compromised: "compromise",
		store.Destroyed:   "destroy",
	}
	w.say(err, "kwctl key %s '%s' --yes", verbs[status], key.Name)
	if err == nil && status == store.Compromised {
		w.tainted[key.CheckValue] = true
	}
}

func (w *world) lose() {
	r := pick(w, w.radios)
	before := w.keys()
	staging, flags := w.someStaging(store.AtOnce)
	var shown shownSplit
	report := station.LossReport{Radio: r.name, Plan: &station.LossPlan{Staging: staging}}
	loss, err := w.s.ReportLoss(shown.officer(), report)
	w.say(err, "kwctl fleet lost %s%s --yes", r.name, flags)
	if err != nil && flags != "" {
		return // it would overlap another job
	}
	must(err)
	w.noteShown(shown, loss.Job)
	r.isMissing = false
	if r.isLost {
		w.checkSecondLoss(before)
		return
	}
	r.isLost = true
	if r.isOwn {
		w.seedAtLoss = w.ownSeed()
	}
	for bytes := range r.sinceVisit {
		w.tainted[bytes] = true
	}
	w.checkLoss(r, before, loss)
}

func (w *world) newSeed() { w.say(w.s.ReplaceSeed(yes), "kwctl firmware new-seed --yes") }

func (w *world) backUp() {
	must(w.s.Backup(yes, filepath.Join(w.folder, "backup.db")))
	w.backedUpUnder = w.chief.passphrase
	w.say(nil, "kwctl vault backup backup.db --yes")
}

func (w *world) restore() {
	if w.backedUpUnder.Len() == 0 {
		return
	}
	w.actByHand()
	must(w.s.Close())
	current := func() (p25.Secret, error) { return w.chief.passphrase.Clone(), nil }
	backup := filepath.Join(w.folder, "backup.db")
	_, err := station.RestoreAcross(yes, backup, w.vault(), w.backedUpUnder, w.chief.name, current)
	w.say(err, "kwctl vault restore backup.db --yes")
	must(err)
	w.s = get(station.Open(w.vault(), w.chief.passphrase, w.chief.name))
	w.head = ""
	w.checkSignIns()
}

func (w *world) store() {
	key, found := w.someKey(store.Active, store.Compromised)
	if !found {
		return
	}
	f := &file{name: fmt.Sprint("file-", len(w.files)), key: key}
	r := station.Rekey{Radio: w.own.name, File: f.name}
	r.Names = []string{key.Name}
	var err error
	f.bundle, err = w.s.StoreRekey(yes, r)
	w.say(err, "kwctl rekey send own '%s' --out %s --yes", key.Name, f.name)
	if err != nil {
		return
	}
	if w.own.isLost || w.tainted[key.CheckValue] {
		fail("a message was stored with a compromised key, or for a lost radio")
	}
	w.files = append(w.files, f)
}

// forward is done by a carrier, whom the vault cannot stop but by a cable visit.
func (w *world) forward() {
	if len(w.files) == 0 || w.own.isAway() {
		return
	}
	f := pick(w, w.files)
	w.actByHand()
	err := w.s.Forward(ctx, station.Target{Port: station.SimPrefix + w.own.name, Link: station.KFDshield}, &f.bundle)
	w.say(err, "kwctl rekey forward %s --port '<own>'", f.name)
	w.readOwn()
	if len(w.own.arrivals) > 0 && f.isOvertaken {
		fail("%s put a compromised key back after a sync had replaced it", f.name)
	}
	for _, key := range w.own.arrivals {
		w.own.meddled[key.Slot()] = true // the vault cannot know of it yet
	}
	w.own.arrivals = nil
	if w.oneIn(3) {
		return
	}
	_, err = w.s.RecordRekey(pick(w, w.files).bundle)
	w.say(err, "kwctl rekey record ...")
}

func (w *world) eraseOverTheAir() {
	w.actByHand()
	slot := p25.Slot{SLN: p25.SLN(1 + w.random.IntN(3))}
	t := station.Target{Port: station.SimPrefix + w.own.name, Officer: yes}
	_, err := w.s.SendRekey(ctx, t, station.Rekey{Radio: w.own.name, Erase: []p25.Slot{slot}})
	w.say(err, "kwctl rekey send own --erase %d --port sim:own --yes", slot.SLN)
}

// othersLoad has another loader put in a traffic key, a KMF's KEK, or a key under our IDs.
func (w *world) othersLoad() {
	r := pick(w, w.radios)
	info := p25.KeyInfo{Keyset: r.active[0], SLN: p25.SLN(1 + w.random.IntN(2*lastSLN)), Algorithm: p25.AES256}
	info.KeyID = firstOthersID + p25.KeyID(info.SLN)
	ours, found := w.someKey(store.Active)
	switch {
	case w.oneIn(4) && !r.isOwn:
		info.Keyset = p25.KEKKeyset
		info.SLN = p25.FirstKEKSLN
	case w.oneIn(2) && found && !r.isOwn && !r.isLost && !w.isClaimed(r, ours):
		info.SLN = ours.SLN
		info.Keyset = r.slotFor(ours.SLN).Keyset
		info.KeyID = ours.KeyID
	}
	if _, isOverwrite := r.keys[info.Slot()]; r.isFull() && !isOverwrite {
		return
	}
	w.say(nil, "# another loader puts its own key, ID %d, into %v of %s", info.KeyID, info.Slot(), r.name)
	if !r.isOwn {
		r.put(stored{KeyInfo: info, bytes: "others"})
		return
	}
	block := kmm.KeyBlock{Keyset: info.Keyset, Algorithm: info.Algorithm}
	block.Items = []kmm.KeyItem{{SLN: info.SLN, KeyID: info.KeyID, Key: secret.Random(32)}}
	module := w.sim().Module
	module.Fill(kmm.Command(kmm.ModifyKeyID, kmm.ModifyKey{KEK: kmm.NoKEK, KeyBlock: block}.Append(nil)).Append(nil))
	module.EndFill()
}

// isClaimed reports whether we may have loaded a key. No list could then tell another's under its IDs from it.
func (w *world) isClaimed(r *radio, key store.Key) bool {
	if w.isUnreported(r, r.slotFor(key.SLN)) {
		return true
	}
	return slices.ContainsFunc(get(w.s.AuditRecord(r.name)).Keys, func(f station.KeyFinding) bool {
		return f.Key == key.Ref && f.Verdict != station.Missing
	})
}

func (w *world) othersReset() {
	r := pick(w, w.radios)
	if r.isLost {
		return
	}
	w.say(nil, "# another vault resets %s", r.name)
	r.wipedByOthers()
	if !r.isOwn {
		return
	}
	// The radio restarts as it stops serving, so the step waits for that.
	laptop, device := cables.New(sim.Cable{})
	module := w.sim().Module
	var serving sync.WaitGroup
	serving.Go(func() { _ = module.Serve(device, native.FastBaud) })
	client := get(native.Dial(ctx, laptop))
	must(errors.Join(client.Reset(ctx), client.Close()))
	serving.Wait()
}

func (w *world) enrolOwn() {
	t := station.Target{Port: station.SimPrefix + w.own.name, Officer: yes}
	_, err := w.s.Enroll(ctx, t, w.own.name)
	if err == nil {
		_, err = w.s.SetUpRekeying(ctx, t, ownRSI, 0)
	}
	w.say(err, "kwctl radio enroll --port sim:own --name own --yes && kwctl rekey setup --port sim:own --rsi %d", ownRSI)
	if err == nil {
		w.readOwn()
		w.own.wasInHand()
	}
}

func (w *world) mark() {
	mark := station.Mark{Mark: store.Mark{Owner: "County", FirstSLN: lastSLN + 1, LastSLN: 2 * lastSLN}}
	_, err := w.s.AddMarks(mark)
	w.say(err, "kwctl fleet mark --owner County --sln %d-%d", mark.FirstSLN, mark.LastSLN)
}
