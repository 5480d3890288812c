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
	m := &kitMerger{env: env, back: back}
	m.KitMerge = KitMerge{Kit: back.ID, Seen: []string{}, NotSeen: []string{}, Conflicts: []Conflict{}}
	m.Losses = []jobs.Loss{}
	m.Notes = []string{}
	err = env.Change("merge kit", func(tx *store.Tx, entry *store.Entry) error {
		m.tx = tx
		if err := m.check(signer); err != nil {
			return err
		}
		err := m.run()
		entry.Detail = fmt.Sprintf("kit %s: seen %q", back.ID, m.Seen)
		for _, conflict := range m.Conflicts {
			entry.Detail += "; " + conflict.Describe()
		}
		return err
	})
	return m.KitMerge, err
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

func (m *kitMerger) check(signer []byte) (err error) {
	m.record, err = findKit(m.tx, m.back.ID)
	if err != nil {
		return err
	}
	if keyring.IsBorrowed(m.record) || !slices.Equal(signer, m.record.Signer) {
		return fmt.Errorf("it was not made by the laptop that kit %s was issued to; get its return from there", m.Kit)
	}
	if err := m.back.Check(m.record); err != nil {
		return err
	}
	body, _ := json.Marshal(m.back) // it was JSON
	digest := hex.EncodeToString(new(sha256.Sum256(body))[:])
	if slices.Contains(m.record.Merged, digest) {
		m.Again = true
		return records.ErrNoChange
	}
	m.record.Merged = append(m.record.Merged, digest)
	return nil
}

func (m *kitMerger) run() error {
	if m.back.Fault != "" {
		m.Notes = append(m.Notes, "the other laptop's vault did not verify, so its records are doubted: "+m.back.Fault)
	}
	if m.record.State == store.KitLost {
		m.Notes = append(m.Notes, "the kit was reported lost, so its records are doubted")
	}
	numbers := lending.FromPlaces(m.record)
	m.names = map[string]string{}
	for i, theirs := range m.back.Radios {
		if err := m.mergeRadio(numbers.History(theirs), m.record.Radios[i]); err != nil {
			return err
		}
	}
	if m.record.State == store.KitOut {
		m.record.State = store.KitMerged
	}
	if err := m.tx.SaveKit(&m.record); err != nil {
		return err
	}
	if err := m.mergeMarks(numbers); err != nil {
		return err
	}
	if err := m.mergeLog(); err != nil {
		return err
	}
	if err := m.noteStrangers(); err != nil {
		return err
	}
	for _, theirs := range m.back.Radios {
		if err := m.mergeLoss(numbers.History(theirs)); err != nil {
			return err
		}
	}
	return m.mergeCompromises(numbers.KeyRefs(m.back.Exposed))
}

func (m *kitMerger) mergeRadio(theirs store.RadioHistory, issued store.KitRadio) error {
	ours, err := records.History(m.tx, issued.Ref)
	if err != nil {
		return fmt.Errorf("radio %q: %w", theirs.Name, err)
	}
	m.names[theirs.Name] = ours.Name
	isTrusted := m.back.Fault == "" && m.record.State != store.KitLost
	returned := merge.BringHome(ours, theirs, issued, isTrusted)
	if err := m.tx.SaveHistory(&returned.RadioHistory); err != nil {
		return err
	}
	m.Notes = append(m.Notes, returned.Notes...)
	if returned.RSI != ours.RSI {
		if err := m.noteTakenRSI(returned.Radio); err != nil {
			return err
		}
	}
	switch returned.SeenBy {
	case merge.NotSeen:
		m.NotSeen = append(m.NotSeen, ours.Name)
		return nil
	case merge.SeenThere:
		m.Seen = append(m.Seen, ours.Name)
	case merge.SeenByBoth:
		if err := m.noteConflict(returned); err != nil {
			return err
		}
	}
	if keyring.IsGone(ours.Radio) {
		m.Notes = append(m.Notes, fmt.Sprintf("radio %q is marked %s here, and was on the other laptop's cable; "+
			"find out when", ours.Name, ours.Status))
	}
	// Its holder may have changed here meanwhile.
	return records.HandOver(m.tx, &returned.Radio)
}

// noteTakenRSI refuses nothing, since the radio has that RSI whatever the records say.
func (m *kitMerger) noteTakenRSI(radio store.Radio) error {
	others, err := m.tx.RadiosLike(store.Clues{RSIs: []p25.RSI{radio.RSI}})
	if taken := roster.CheckFree(others, radio.Ref, radio.RSI); taken != nil {
		m.Notes = append(m.Notes, fmt.Sprintf("radio %q has another's RSI: %v", radio.Name, taken))
	}
	return err
}

func (m *kitMerger) noteConflict(returned merge.Returned) error {
	ring, err := records.Ring(m.tx)
	if err != nil {
		return err
	}
	conflict := Conflict{Radio: returned.Name, Doubted: []string{}}
	for _, doubted := range returned.Doubted {
		name := fmt.Sprint("key ID ", doubted.KeyID)
		if keyring.IsOurs(doubted) {
			name = fmt.Sprintf("%q", ring.Key(doubted.Key).Name)
		}
		conflict.Doubted = append(conflict.Doubted, fmt.Sprintf("%s in %v", name, doubted.Slot()))
	}
	m.Conflicts = append(m.Conflicts, conflict)
	return nil
}

func (m *kitMerger) mergeMarks(numbers merge.Numbers) error {
	ours, err := m.tx.Marks()
	if err != nil {
		return err
	}
	for _, mark := range merge.NewMarks(ours, numbers.Marks(m.back.Marks)) {
		if err := m.tx.AddMark(&mark); err != nil {
			return err
		}
	}
	return nil
}

// mergeLog enters the other's entries under the name of whoever merges them,
// since nobody else has signed in here. So each action says that it is merged.
func (m *kitMerger) mergeLog() error {
	numbers := map[int64]int64{}
	for _, theirs := range m.back.Log {
		entry := store.Entry{Action: "merged: " + theirs.Action, Outcome: theirs.Outcome, Intent: numbers[theirs.Intent]}
		entry.Radio = cmp.Or(m.names[theirs.Radio], theirs.Radio)
		entry.Detail = fmt.Sprintf("by %q at %s, as entry %d of kit %s: %s",
			theirs.Operator, message.Stamp(theirs.Time), theirs.Seq, m.Kit, theirs.Detail)
		if entry.Outcome == store.Unfinished {
			entry.Outcome = store.Started
		}
		seq, err := m.tx.Log(entry)
		if err != nil {
			return err
		}
		numbers[theirs.Seq] = seq
		m.Entries++
	}
	return nil
}

// mergeLoss also weighs again a radio that was reported lost here, with what it is now known to have got.
func (m *kitMerger) mergeLoss(theirs store.RadioHistory) error {
	ours, err := m.tx.RadioByRef(theirs.Ref)
	if err != nil || theirs.Status != store.Lost && ours.Status != store.Lost {
		return err
	}
	c, err := jobs.ReadCase(m.tx, jobs.LossReport{Radio: ours.Name})
	if err != nil {
		return err
	}
	reported := cmp.Or(roster.OpenLoss(&theirs.Radio), &store.Loss{})
	known := cmp.Or(roster.OpenLoss(&ours), reported)
	c.Elsewhere = reported.Keys
	c.Since = known.Since
	loss, isNews, err := jobs.LoseRadio(m.env, m.tx, c, cmp.Or(known.Case, reported.Case))
	if err != nil || !isNews {
		return err
	}
	m.Losses = append(m.Losses, loss)
	_, err = m.tx.Log(store.Entry{Action: jobs.LossAction, Radio: ours.Name, Detail: jobs.DescribeLoss(loss)})
	return err
}

func (m *kitMerger) mergeCompromises(exposed []store.KeyRef) error {
	d, err := records.ReadKeyState(m.tx, m.env.Watch)
	if err != nil {
		return err
	}
	exposed = slices.DeleteFunc(exposed, func(ref store.KeyRef) bool { return d.Ring.Key(ref).Exposed })
	change, err := d.Ring.End(exposed, store.Compromised, d.Mint)
	if err != nil {
		return err
	}
	for _, key := range change.Edited {
		m.Notes = append(m.Notes, fmt.Sprintf("key %q was found compromised there, and is now here too", key.Name))
	}
	m.Notes = append(m.Notes, change.Notes...)
	return records.Apply(m.tx, &change)
}

// noteStrangers says whose the radios are that were on the other laptop's cable, and not in its kit.
func (m *kitMerger) noteStrangers() error {
	var others []string
	for _, rsi := range m.back.Strangers {
		radios, err := m.tx.RadiosLike(store.Clues{RSIs: []p25.RSI{rsi}})
		if err != nil {
			return err
		}
		// An RSI that names two radios names neither.
		match, _ := roster.Recognize(radios, "", roster.Shown{Listed: true, RSIs: []p25.RSI{rsi}})
		switch radio := match.Radio; {
		case keyring.IsGone(radio):
			note := fmt.Sprintf("radio %q is marked %s here, and its RSI was seen on the other laptop's cable; "+
				"find out who has it", radio.Name, radio.Status)
			m.Notes = append(m.Notes, note)
			if _, err := m.tx.Log(store.Entry{Action: "merge kit", Radio: radio.Name, Detail: note}); err != nil {
				return err
			}
		case radio.Ref != 0:
			others = append(others, radio.Name)
		default:
			others = append(others, fmt.Sprint("RSI ", rsi))
		}
	}
	if len(others) > 0 {
		m.Notes = append(m.Notes, "these were on its cable, and not recognised there: "+text.Some(others))
	}
	return nil
}
