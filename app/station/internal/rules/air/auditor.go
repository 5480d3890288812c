package air

import (
	"slices"
	"time"

	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/airlog"
	"keywright/personality/model"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Totals counts what was read, whoever sent it.
type Totals struct {
	// Calls is the sum of Clear, Encrypted and Unknown.
	Calls         int `json:"calls"`
	Clear         int `json:"clear"`
	Encrypted     int `json:"encrypted"`
	Unknown       int `json:"unknown"`
	Registrations int `json:"registrations"`
	// Elsewhere counts the calls and registrations that were passed over as another system's.
	Elsewhere int `json:"other_systems"`
	// Tried counts the recordings on which a key was tried, and Undecided those that this did not settle.
	Tried     int `json:"tried"`
	Undecided int `json:"undecided"`
	// Untried counts those with the ID of one of our keys that could not be used.
	Untried int `json:"untried"`
	// Ahead counts the calls and registrations that are dated after the import.
	Ahead int `json:"dated_ahead"`
}

// Auditor finds what calls show of the vault's radios.
type Auditor struct {
	Totals
	// Network is ours. If it is unknown, every log is taken to be of ours, and no visitor is recognized.
	Network airlog.Network
	// Talkgroups are those of all the vault's personalities.
	Talkgroups Talkgroups
	// Cipher returns nil for a key that cannot be used.
	Cipher func(*store.Key) Cipher
	// Radios are those that were added, in that order.
	Radios []*Radio

	now       time.Time
	keys      map[airlog.KeyName][]candidate
	units     map[p25.UnitID][]*Radio
	strangers strangers
}

// candidate is a traffic key of the vault, and the end of its use.
type candidate struct {
	*store.Key
	keyring.End
}

// Radio is as much of a radio's record as calls are compared with, and what they have shown.
type Radio struct {
	Ref     store.RadioRef
	Tallies []*Tally

	kept       []store.Heard
	talkgroups Talkgroups
	rank       int
	loss       *loss
}

// loss is when a radio left safe hands: perhaps at since, and surely by reported.
type loss struct{ since, reported time.Time }

// covers is false for no loss.
func (l *loss) covers(at time.Time) bool { return l != nil && !at.Before(l.since) }

// NewAuditor has no radios yet.
func NewAuditor(ring *keyring.Ring, known []store.Stranger) *Auditor {
	a := &Auditor{
		Talkgroups: Talkgroups{},
		now:        ring.Now,
		keys:       map[airlog.KeyName][]candidate{},
		units:      map[p25.UnitID][]*Radio{},
		strangers:  newStrangers(known),
	}
	for _, key := range ring.Keys() {
		if !key.KEK && !key.Damaged {
			name := airlog.KeyName{Algorithm: key.Algorithm, ID: key.KeyID}
			a.keys[name] = append(a.keys[name], candidate{Key: key, End: ring.EndOfUse(key)})
		}
	}
	return a
}

// AddRadio takes a record, and the talkgroups of its personality if it has one.
// An ID that was passed on goes with the radio that is in hand.
func (a *Auditor) AddRadio(record *store.Radio, talkgroups Talkgroups) {
	if record.ID == 0 {
		return
	}
	radio := &Radio{Ref: record.Ref, kept: record.Heard, talkgroups: talkgroups, loss: lossOf(record)}
	radio.rank = slices.Index([]store.RadioStatus{store.MissingRadio, store.Lost, store.RetiredRadio}, record.Status)
	a.Radios = append(a.Radios, radio)
	switch others := a.units[record.ID]; {
	case len(others) == 0 || radio.rank < others[0].rank:
		a.units[record.ID] = []*Radio{radio}
	case radio.rank == others[0].rank:
		a.units[record.ID] = append(others, radio)
	}
}

// lossOf is nil for a radio in hand. Unless the officer has said when it was last safe, that was its last visit.
func lossOf(radio *store.Radio) *loss {
	if radio.Status != store.Lost && radio.Status != store.MissingRadio {
		return nil
	}
	l := &loss{since: lastVisit(radio), reported: radio.MissingSince}
	if i := len(radio.Losses) - 1; i >= 0 && radio.Status == store.Lost && !radio.Losses[i].Found {
		l.reported = radio.Losses[i].At
		if since := radio.Losses[i].Since; !since.IsZero() {
			l.since, l.reported = since, since
		}
	}
	return l
}

// Audit takes one call.
func (a *Auditor) Audit(call *airlog.Call) {
	a.count(call)
	isOurs := !call.Network.IsKnown() || call.Network == a.Network || !a.Network.IsKnown() && !call.Visitor
	if !isOurs && (!call.Visitor || !a.Network.IsKnown()) {
		a.Elsewhere++
		return
	}
	var radios []*Radio
	if isOurs {
		radios = a.units[call.From]
	}
	if call.From == 0 || len(radios) == 0 && call.Protection != airlog.Keyed {
		return
	}
	use := a.keyUse(call)
	if len(radios) == 0 {
		a.strangers.audit(call, use, isOurs)
	}
	for _, radio := range radios {
		a.auditRadio(radio, call, use, len(radios) > 1)
	}
}

func (a *Auditor) count(call *airlog.Call) {
	if call.Time.Unix() > a.now.Unix()+int64(oneCall/time.Second) {
		a.Ahead++
	}
	if call.Registration {
		a.Registrations++
		return
	}
	a.Calls++
	switch call.Protection {
	case airlog.Unknown, airlog.Unmarked:
		a.Unknown++
	case airlog.SignaledClear, airlog.Clear:
		a.Clear++
	default:
		a.Encrypted++
	}
}

// keyUse is what a call shows of its key.
type keyUse struct {
	// candidate is empty for a call that names none of the vault's keys.
	candidate
	outcome Outcome
	// isAmbiguous is set if the call may be under another of the vault's keys of that ID.
	isAmbiguous bool
}

func (u keyUse) basis() store.AirBasis {
	if u.outcome == Undecided {
		return store.Signaled
	}
	return store.Recorded
}

// keyUse tries the vault's keys of the call's algorithm and key ID, and no others. Unless one
// confirms, it takes the call to be under the latest that was still in use.
func (a *Auditor) keyUse(call *airlog.Call) (use keyUse) {
	if call.Protection != airlog.Keyed {
		return use
	}
	candidates := a.keys[call.Key]
	for i, c := range candidates {
		if i == 0 || !c.HasEnded(call.Time) || use.HasEnded(call.Time) {
			use = keyUse{candidate: c, isAmbiguous: len(candidates) > 1}
		}
	}
	if len(candidates) == 0 || call.Voice == nil || !CanConfirm(call.Key.Algorithm) {
		return use
	}
	return a.try(NewSample(call.Voice), candidates, use)
}

func (a *Auditor) try(sample Sample, candidates []candidate, presumed keyUse) keyUse {
	tried, failed := 0, 0
	for _, c := range slices.Backward(candidates) {
		cipher := a.Cipher(c.Key)
		if cipher == nil {
			continue
		}
		tried++
		switch outcome, _ := sample.Try(cipher); outcome {
		case Confirmed:
			a.Tried++
			return keyUse{candidate: c, outcome: Confirmed}
		case OtherBytes:
			failed++
		}
	}
	switch {
	case tried == 0:
		a.Untried++
		return presumed
	case failed == len(candidates):
		presumed.outcome = OtherBytes
	default:
		a.Undecided++
	}
	a.Tried++
	return presumed
}

// auditRadio says nothing good of a radio whose ID is shared with another.
func (a *Auditor) auditRadio(radio *Radio, call *airlog.Call, use keyUse, isShared bool) {
	var key store.KeyRef
	if use.Key != nil {
		key = use.Ref
	}
	find := func(kind store.AirKind, basis store.AirBasis) { radio.add(heard(kind, basis, key, call)) }
	if radio.loss.covers(call.Time) && radio.auditLost(call, use) {
		return
	}
	switch {
	case key == 0:
		a.auditClear(radio, call)
	case use.outcome == OtherBytes:
		if !call.Patch {
			find(store.AirOtherBytes, store.Recorded)
		}
	default:
		isOld := use.HasEnded(call.Time)
		if isOld && !call.Patch {
			find(store.AirOldKey, inferredIf(use.IsGuess, use.basis()))
		}
		if use.outcome == Confirmed && !isShared {
			find(store.AirConfirmed, store.Recorded)
		} else if !isOld && !isShared && !use.isAmbiguous {
			find(store.AirKeyID, store.Signaled)
		}
	}
}

// auditLost reports whether the radio was surely out of hand, so that nothing else about the call matters.
func (r *Radio) auditLost(call *airlog.Call, use keyUse) (isSure bool) {
	isSure = !call.Time.Before(r.loss.reported)
	var key store.KeyRef
	if use.Key != nil && use.outcome != OtherBytes {
		key = use.Ref
	}
	r.add(heard(store.AirLostRadio, inferredIf(!isSure, use.basis()), key, call))
	return isSure
}

func inferredIf(isInferred bool, basis store.AirBasis) store.AirBasis {
	if isInferred {
		return store.Inferred
	}
	return basis
}

var clearBases = [airlog.Keyed + 1]store.AirBasis{
	airlog.Unmarked:      store.Inferred,
	airlog.SignaledClear: store.Signaled,
	airlog.Clear:         store.Recorded,
}

// auditClear passes over a radio that is visiting another system, whose talkgroups are not ours.
func (a *Auditor) auditClear(radio *Radio, call *airlog.Call) {
	basis := clearBases[call.Protection]
	if basis == "" || call.Visitor {
		return
	}
	talkgroups := call.Members
	if !call.Patch {
		talkgroups = []p25.TalkgroupID{call.Talkgroup}
	}
	for _, talkgroup := range talkgroups {
		privacy, isItsOwn := radio.talkgroups[talkgroup]
		if !isItsOwn {
			privacy = a.Talkgroups[talkgroup]
		}
		h := heard(store.AirClear, basis, 0, call)
		h.Talkgroup = talkgroup
		if privacy == model.Selectable {
			h.Kind = store.AirSelectable
		}
		if privacy == model.Forced || privacy == model.Selectable {
			radio.add(h)
		}
	}
}

func heard(kind store.AirKind, basis store.AirBasis, key store.KeyRef, call *airlog.Call) *store.Heard {
	return &store.Heard{
		Kind:      kind,
		Key:       key,
		Talkgroup: call.Talkgroup,
		Source:    string(call.Format),
		Basis:     basis,
		Calls:     1,
		First:     call.Time,
		Last:      call.Time,
	}
}

func (r *Radio) add(call *store.Heard) {
	for _, t := range r.Tallies {
		if t.All.IsLike(call) {
			t.add(call)
			return
		}
	}
	t := &Tally{}
	if i := like(r.kept, call); i >= 0 {
		t.counted = r.kept[i].Counted
	}
	t.add(call)
	r.Tallies = append(r.Tallies, t)
}
