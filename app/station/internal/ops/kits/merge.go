package kits

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"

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

// MergeOptions says which return to merge, and how.
type MergeOptions struct {
	File []byte
	// EvidenceOnly leaves out, with no question, all that would need one.
	EvidenceOnly bool
}

// MergeReturn checks that a return is from the laptop that its kit was issued
// to, and brings its records and log home. A second time it changes nothing.
//
// What the other laptop saw of radios' keys needs no question, nor does a loss
// in the first return of a kit that is out. The officer is shown anything else
// that it would change here, and may merge without that.
func MergeReturn(env base.Env, o message.Officer, r MergeOptions) (KitMerge, error) {
	back, signer, err := readSigned[lending.Return](env, kitfile.Return, r.File)
	if err != nil {
		return KitMerge{}, err
	}
	run := func(agreed []message.Item, leavesClaims bool) (*kitMerger, error) {
		m := &kitMerger{env: env, back: back, agreed: agreed, leavesClaims: leavesClaims}
		return m, env.Change("merge kit", func(tx *store.Tx, entry *store.Entry) error {
			return m.merge(tx, signer, entry)
		})
	}
	m, err := run(nil, false)
	if !errors.Is(err, errUnconfirmed) {
		return m.KitMerge, err
	}
	claims := m.claims
	leavesClaims, err := askAboutClaims(o, r, back.ID, claims)
	if err != nil {
		return KitMerge{}, err
	}
	m, err = run(claims, leavesClaims)
	if leavesClaims {
		for _, claim := range claims {
			m.Notes = append(m.Notes, "left out: "+claim.Text)
		}
	}
	return m.KitMerge, err
}

var errUnconfirmed = errors.New("the vault has changed since you were asked, so nothing was merged; try again")

func askAboutClaims(o message.Officer, r MergeOptions, id store.KitID, claims []message.Item) (leave bool, err error) {
	if r.EvidenceOnly {
		return true, nil
	}
	q := message.Question{Kind: message.Warning, Items: claims}
	q.Action = fmt.Sprintf("Merge kit %s, and take the other laptop's word for these", id)
	if message.Ask(o, q) == nil {
		return false, nil
	}
	return true, message.Confirm(o, message.Warning, "Merge kit %s without them, and take only what it saw of keys", id)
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
	// isTrusted is set for the first return of a kit that is out, from a vault that verified.
	isTrusted bool
	// claims are the changes that need a question, and agreed those that the officer has said yes to.
	claims, agreed []message.Item
	leavesClaims   bool
}

func (m *kitMerger) merge(tx *store.Tx, signer []byte, entry *store.Entry) error {
	m.tx = tx
	m.KitMerge = KitMerge{
		Kit: m.back.ID, Seen: []string{}, NotSeen: []string{}, Conflicts: []Conflict{}, Losses: []jobs.Loss{},
		Notes: []string{},
	}
	if err := m.check(signer); err != nil {
		return err
	}
	if err := m.run(); err != nil {
		return err
	}
	if !m.leavesClaims && !slices.Equal(message.Texts(m.claims), message.Texts(m.agreed)) {
		return errUnconfirmed
	}
	details := []string{fmt.Sprintf("kit %s: seen %q", m.Kit, m.Seen)}
	for _, conflict := range m.Conflicts {
		details = append(details, conflict.Describe())
	}
	verdict := "confirmed: "
	if m.leavesClaims {
		verdict = "left out: "
	}
	for _, claim := range m.agreed {
		details = append(details, verdict+claim.Text)
	}
	entry.Detail = strings.Join(details, "; ")
	return nil
}

func (m *kitMerger) claim(kind message.Kind, format string, args ...any) {
	m.claims = append(m.claims, message.Itemf(kind, format, args...))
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
	hash := sha256.New()
	if err := m.back.WriteJSON(hash); err != nil {
		return err
	}
	digest := hex.EncodeToString(hash.Sum(nil))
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
	doubt := map[store.KitState]string{
		store.KitLost:      "the kit was reported lost",
		store.KitWithdrawn: "the kit was withdrawn as never opened",
		store.KitMerged:    "the kit was merged once already",
	}[m.record.State]
	if doubt != "" {
		m.Notes = append(m.Notes, doubt+", so its records are doubted")
	}
	m.isTrusted = doubt == "" && m.back.Fault == ""
	numbers := lending.FromPlaces(m.record)
	m.names = map[string]string{}
	for i, theirs := range m.back.Radios {
		if err := m.mergeRadio(numbers.History(theirs), m.record.Radios[i]); err != nil {
			return err
		}
	}
	if m.record.State != store.KitLost {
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
	returned := merge.BringHome(ours, theirs, issued, m.isTrusted)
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
			name = fmt.Sprintf("%q", ring.Key(doubted.Key).Label())
		}
		conflict.Doubted = append(conflict.Doubted, fmt.Sprintf("%s in %v", name, doubted.Slot()))
	}
	m.Conflicts = append(m.Conflicts, conflict)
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
		m.Notes = append(m.Notes, "these were on its cable, and not recognized there: "+text.Some(others))
	}
	return nil
}
