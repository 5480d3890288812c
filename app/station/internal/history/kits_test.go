package history

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"keywright/app/station"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// laptop is an outlying station, and the kit that it has.
type laptop struct {
	name string
	s    *station.Station

	kit    store.KitID
	radios []*radio
	bytes  []keyloader.CheckValue
	// unreported has the slots that it has changed, of which home has not heard.
	unreported map[*radio][]p25.Slot
}

func (w *world) someLaptop() *laptop {
	const most = 2
	i := w.random.IntN(most)
	if i >= len(w.laptops) {
		w.names++
		l := &laptop{name: fmt.Sprint("far-", w.names)}
		l.s = get(station.Create(filepath.Join(w.folder, l.name+".db"), passphrase, l.name))
		w.laptops = append(w.laptops, l)
		return l
	}
	return w.laptops[i]
}

// isUnreported reports whether a laptop has changed a slot, and not told.
func (w *world) isUnreported(r *radio, slot p25.Slot) bool {
	return slices.ContainsFunc(w.laptops, func(l *laptop) bool { return slices.Contains(l.unreported[r], slot) })
}

func (w *world) hasUnreported(r *radio) bool {
	return slices.ContainsFunc(w.laptops, func(l *laptop) bool { return len(l.unreported[r]) > 0 })
}

// useKit takes one of the laptops a step on.
func (w *world) useKit() {
	l := w.someLaptop()
	w.actByHand()
	switch {
	case l.kit == "":
		w.issueKit(l)
		if l.kit != "" {
			w.syncFar(l)
		}
	case w.oneIn(10):
		w.loseLaptop(l)
	case w.oneIn(8):
		w.loseFar(l)
	case w.oneIn(2):
		w.bringHome(l)
	default:
		w.syncFar(l)
	}
}

func (w *world) issueKit(l *laptop) {
	staysHome := func(r *radio) bool { return r.isAway() || r.isOwn || w.oneIn(2) }
	l.radios = slices.DeleteFunc(slices.Clone(w.radios), staysHome)
	if len(l.radios) == 0 {
		return
	}
	order := station.KitOrder{To: get(l.s.Recipient()), Days: station.DefaultKitDays}
	for _, r := range l.radios {
		order.Radios = append(order.Radios, r.name)
	}
	var file []byte
	kit := get(w.s.IssueKit(order, keepIn(&file)))
	w.say(nil, "kwctl kit issue k %s --to <%s> && kwctl --vault %[2]s kit open k", strings.Join(order.Radios, " "), l.name)
	get(l.s.OpenKit(station.Officer{}, file, kit.Signer))
	l.kit = kit.ID
	l.unreported = map[*radio][]p25.Slot{}
	l.bytes = nil
	for _, key := range get(l.s.Keys()) {
		if key.IsWithheld() || key.Status == store.Destroyed {
			continue
		}
		if w.tainted[key.CheckValue] {
			fail("the kit has compromised key %q", key.Name)
		}
		l.bytes = append(l.bytes, key.CheckValue)
	}
}

func keepIn(kept *[]byte) func([]byte) error {
	return func(file []byte) error {
		*kept = slices.Clone(file)
		return nil
	}
}

// syncFar may load keys that home has since found compromised. Nothing could stop that.
func (w *world) syncFar(l *laptop) {
	for _, r := range l.radios {
		if r.isAway() || w.oneIn(3) {
			continue
		}
		before := maps.Clone(r.keys)
		m, words := w.someMishap(r)
		m.next = nil
		c := plugIn(r, m)
		t := station.Target{Port: c.LocalAddr().String(), Link: station.DLI, Officer: yes, Radio: r.name}
		_, err := l.s.Sync(ctx, t, false)
		c.unplug()
		w.say(err, "kwctl --vault %s sync --port '<%s%s>' --yes", l.name, r.name, words)
		r.wasErasedByCable(before)
		for _, key := range r.arrivals { // it may have left again
			l.unreported[r] = append(l.unreported[r], key.Slot())
		}
		r.arrivals = nil
		l.unreported[r] = slices.AppendSeq(slices.AppendSeq(l.unreported[r], maps.Keys(before)), maps.Keys(r.keys))
	}
}

func (w *world) bringHome(l *laptop) {
	var file []byte
	get(l.s.ReturnKit(yes, "", keepIn(&file)))
	get(w.s.MergeKit(file))
	w.say(nil, "kwctl --vault %s kit return k && kwctl kit merge k", l.name)
	head := get(w.s.VerifyLog(""))
	if again := get(w.s.MergeKit(file)); !again.Again || get(w.s.VerifyLog("")) != head {
		fail("a second merge changed something")
	}
	if slices.ContainsFunc(get(l.s.Keys()), func(key store.Key) bool { return key.Status != store.Destroyed }) {
		fail("%s still has keys after its return", l.name)
	}
	l.kit = ""
	l.unreported = nil
}

func (w *world) loseFar(l *laptop) {
	r := pick(w, l.radios)
	if r.isLost {
		return
	}
	get(l.s.ReportLost(yes, r.name, false))
	w.say(nil, "kwctl --vault %s fleet lost %s --yes", l.name, r.name)
	w.bringHome(l)
	r.isLost = true
	r.isMissing = false
	for bytes := range r.sinceVisit {
		w.tainted[bytes] = true
	}
}

func (w *world) loseLaptop(l *laptop) {
	get(w.s.ReportKitLost(yes, l.kit, false))
	w.say(nil, "kwctl kit lost <that of %s> --yes", l.name)
	for _, bytes := range l.bytes {
		w.tainted[bytes] = true
	}
	for r, slots := range l.unreported {
		for _, slot := range slots {
			r.meddled[slot] = true
		}
	}
	must(l.s.Close())
	w.laptops = slices.DeleteFunc(w.laptops, func(other *laptop) bool { return other == l })
}
