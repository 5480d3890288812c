package kits

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/kitfile"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/jobs"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/lending"
	"keywright/app/station/internal/rules/merge"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// KitMerge is what a kit's return brought home.
type KitMerge struct {
	Kit store.KitID `json:"kit"`
	// Again is set where this return was merged before, so nothing was changed.
	Again bool `json:"already_merged"`
	// Seen names the radios that only the kit's laptop saw, and NotSeen those that it did not.
	Seen      []string    `json:"seen"`
	NotSeen   []string    `json:"not_seen"`
	Conflicts []Conflict  `json:"conflicts"`
	Losses    []jobs.Loss `json:"losses"`
	// Entries counts the other laptop's log entries, which are now in this one's.
	Entries int      `json:"log_entries"`
	Notes   []string `json:"notes"`
}

// Conflict is a radio that two laptops saw.
type Conflict struct {
	Radio string `json:"radio"`
	// Doubted words the keys on which they differ. Those are unknown until the radio's next visit.
	Doubted []string `json:"doubted"`
}

// Describe says what came of the conflict.
func (c Conflict) Describe() string {
	if len(c.Doubted) == 0 {
		return fmt.Sprintf("two laptops saw radio %q, and agree on its keys", c.Radio)
	}
	return fmt.Sprintf("two laptops saw radio %q and differ, so it is unknown whether it has %s; key it again",
		c.Radio, text.Some(c.Doubted))
}

// MergeKit checks that a return is from the laptop that its kit was issued
// to, and brings its records and log home. A second time it changes nothing.
func MergeKit(env base.Env, file []byte) (KitMerge, error) {
	back, signer, err := readSigned[lending.Return](env, kitfile.Return, file)
	if err != nil {
		return KitMerge{}, err
	}
	h := &kitMerger{env: env, back: back}
	h.KitMerge = KitMerge{Kit: back.ID, Seen: []string{}, NotSeen: []string{}, Conflicts: []Conflict{}}
	h.Losses = []jobs.Loss{}
	h.Notes = []string{}
	err = env.Change("merge kit", func(tx *store.Tx, entry *store.Entry) error {
		h.tx = tx
		if err := h.check(signer); err != nil {
			return err
		}
		err := h.run()
		entry.Detail = fmt.Sprintf("kit %s: seen %q", back.ID, h.Seen)
		for _, conflict := range h.Conflicts {
			entry.Detail += "; " + conflict.Describe()
		}
		return err
	})
	return h.KitMerge, err
}

// kitMerger is one return's merge.
type kitMerger struct {
	KitMerge
	env    base.Env
	tx     *store.Tx
	back   lending.Return
	record store.Kit
	// names are the radios' here, by their names there.
	names map[string]string
}

func (h *kitMerger) check(signer []byte) (err error) {
	h.record, err = findKit(h.tx, h.back.ID)
	if err != nil {
		return err
	}
	if keyring.IsBorrowed(h.record) || !slices.Equal(signer, h.record.Signer) {
		return fmt.Errorf("it was not made by the laptop that kit %s was issued to; get its return from there", h.Kit)
	}
	if err := h.back.Check(h.record); err != nil {
		return err
	}
	body, _ := json.Marshal(h.back) // it was JSON
	digest := hex.EncodeToString(new(sha256.Sum256(body))[:])
	if slices.Contains(h.record.Merged, digest) {
		h.Again = true
		return records.ErrNoChange
	}
	h.record.Merged = append(h.record.Merged, digest)
	return nil
}

func (h *kitMerger) run() error {
	if h.back.Fault != "" {
		h.Notes = append(h.Notes, "the other laptop's vault did not verify, so its records are doubted: "+h.back.Fault)
	}
	if h.record.State == store.KitLost {
		h.Notes = append(h.Notes, "the kit was reported lost, so its records are doubted")
	}
	numbers := lending.FromPlaces(h.record)
	h.names = map[string]string{}
	for i, theirs := range h.back.Radios {
		if err := h.bringRadio(numbers.History(theirs), h.record.Radios[i]); err != nil {
			return err
		}
	}
	if h.record.State == store.KitOut {
		h.record.State = store.KitMerged
	}
	if err := h.tx.SaveKit(&h.record); err != nil {
		return err
	}
	if err := h.bringMarks(numbers); err != nil {
		return err
	}
	if err := h.bringLog(); err != nil {
		return err
	}
	if err := h.noteStrangers(); err != nil {
		return err
	}
	for _, theirs := range h.back.Radios {
		if err := h.bringLoss(numbers.History(theirs)); err != nil {
			return err
		}
	}
	return h.bringCompromises(numbers.KeyRefs(h.back.Exposed))
}

func (h *kitMerger) bringRadio(theirs store.RadioHistory, issued store.KitRadio) error {
	ours, err := records.History(h.tx, issued.Ref)
	if err != nil {
		return fmt.Errorf("radio %q: %w", theirs.Name, err)
	}
	h.names[theirs.Name] = ours.Name
	isTrusted := h.back.Fault == "" && h.record.State != store.KitLost
	visit := merge.BringHome(ours, theirs, issued, isTrusted)
	if err := h.tx.SaveHistory(&visit.RadioHistory); err != nil {
		return err
	}
	h.Notes = append(h.Notes, visit.Notes...)
	if visit.RSI != ours.RSI {
		if err := h.noteTakenRSI(visit.Radio); err != nil {
			return err
		}
	}
	switch visit.Meeting {
	case merge.NotSeen:
		h.NotSeen = append(h.NotSeen, ours.Name)
		return nil
	case merge.SeenThere:
		h.Seen = append(h.Seen, ours.Name)
	case merge.SeenByBoth:
		if err := h.noteConflict(visit); err != nil {
			return err
		}
	}
	if keyring.IsGone(ours.Radio) {
		h.Notes = append(h.Notes, fmt.Sprintf("radio %q is marked %s here, and was on the other laptop's cable; "+
			"find out when", ours.Name, ours.Status))
	}
	// Its holder may have changed here meanwhile.
	return records.HandOver(h.tx, &visit.Radio)
}

// noteTakenRSI refuses nothing, since the radio has that RSI whatever the records say.
func (h *kitMerger) noteTakenRSI(radio store.Radio) error {
	others, err := h.tx.RadiosLike(store.Clues{RSIs: []p25.RSI{radio.RSI}})
	if taken := roster.CheckFree(others, radio.Ref, radio.RSI); taken != nil {
		h.Notes = append(h.Notes, fmt.Sprintf("radio %q has another's RSI: %v", radio.Name, taken))
	}
	return err
}

func (h *kitMerger) noteConflict(visit merge.Visit) error {
	ring, err := records.Ring(h.tx)
	if err != nil {
		return err
	}
	conflict := Conflict{Radio: visit.Name, Doubted: []string{}}
	for _, doubted := range visit.Doubted {
		name := fmt.Sprint("key ID ", doubted.KeyID)
		if keyring.IsOurs(doubted) {
			name = fmt.Sprintf("%q", ring.Key(doubted.Key).Name)
		}
		conflict.Doubted = append(conflict.Doubted, fmt.Sprintf("%s in %v", name, doubted.Slot()))
	}
	h.Conflicts = append(h.Conflicts, conflict)
	return nil
}

func (h *kitMerger) bringMarks(numbers merge.Numbers) error {
	ours, err := h.tx.Marks()
	if err != nil {
		return err
	}
	for _, mark := range merge.NewMarks(ours, numbers.Marks(h.back.Marks)) {
		if err := h.tx.AddMark(&mark); err != nil {
			return err
		}
	}
	return nil
}

// bringLog enters the other's entries under the name of whoever merges them,
// since nobody else has signed in here. So each action says that it is merged.
func (h *kitMerger) bringLog() error {
	numbers := map[int64]int64{}
	for _, theirs := range h.back.Log {
		entry := store.Entry{Action: "merged: " + theirs.Action, Outcome: theirs.Outcome, Intent: numbers[theirs.Intent]}
		entry.Radio = cmp.Or(h.names[theirs.Radio], theirs.Radio)
		entry.Detail = fmt.Sprintf("by %q at %s, as entry %d of kit %s: %s",
			theirs.Operator, message.Stamp(theirs.Time), theirs.Seq, h.Kit, theirs.Detail)
		if entry.Outcome == store.Unfinished {
			entry.Outcome = store.Started
		}
		seq, err := h.tx.Log(entry)
		if err != nil {
			return err
		}
		numbers[theirs.Seq] = seq
		h.Entries++
	}
	return nil
}

// bringLoss also weighs again a radio that was reported lost here, with what it is now known to have got.
func (h *kitMerger) bringLoss(theirs store.RadioHistory) error {
	ours, err := h.tx.RadioByRef(theirs.Ref)
	if err != nil || theirs.Status != store.Lost && ours.Status != store.Lost {
		return err
	}
	c, err := jobs.ReadCase(h.tx, jobs.LossReport{Radio: ours.Name})
	if err != nil {
		return err
	}
	reported := cmp.Or(roster.OpenLoss(&theirs.Radio), &store.Loss{})
	known := cmp.Or(roster.OpenLoss(&ours), reported)
	c.Elsewhere = reported.Keys
	c.Since = known.Since
	loss, isNews, err := jobs.LoseRadio(h.env, h.tx, c, cmp.Or(known.Case, reported.Case))
	if err != nil || !isNews {
		return err
	}
	h.Losses = append(h.Losses, loss)
	_, err = h.tx.Log(store.Entry{Action: jobs.LossAction, Radio: ours.Name, Detail: jobs.DescribeLoss(loss)})
	return err
}

func (h *kitMerger) bringCompromises(exposed []store.KeyRef) error {
	d, err := records.ReadKeyState(h.tx, h.env.Watch)
	if err != nil {
		return err
	}
	exposed = slices.DeleteFunc(exposed, func(ref store.KeyRef) bool { return d.Ring.Key(ref).Exposed })
	change, err := d.Ring.End(exposed, store.Compromised, d.Mint)
	if err != nil {
		return err
	}
	for _, key := range change.Edited {
		h.Notes = append(h.Notes, fmt.Sprintf("key %q was found compromised there, and is now here too", key.Name))
	}
	h.Notes = append(h.Notes, change.Notes...)
	return records.Apply(h.tx, &change)
}

// noteStrangers says whose the radios are that were on the other laptop's cable, and not in its kit.
func (h *kitMerger) noteStrangers() error {
	var others []string
	for _, rsi := range h.back.Strangers {
		radios, err := h.tx.RadiosLike(store.Clues{RSIs: []p25.RSI{rsi}})
		if err != nil {
			return err
		}
		// An RSI that names two radios names neither.
		match, _ := roster.Recognize(radios, "", roster.Shown{Listed: true, RSIs: []p25.RSI{rsi}})
		switch radio := match.Radio; {
		case keyring.IsGone(radio):
			note := fmt.Sprintf("radio %q is marked %s here, and its RSI was seen on the other laptop's cable; "+
				"find out who has it", radio.Name, radio.Status)
			h.Notes = append(h.Notes, note)
			if _, err := h.tx.Log(store.Entry{Action: "merge kit", Radio: radio.Name, Detail: note}); err != nil {
				return err
			}
		case radio.Ref != 0:
			others = append(others, radio.Name)
		default:
			others = append(others, fmt.Sprint("RSI ", rsi))
		}
	}
	if len(others) > 0 {
		h.Notes = append(h.Notes, "these were on its cable, and not recognised there: "+text.Some(others))
	}
	return nil
}
