// Package roster holds the rules about radios' records: which one an attached
// radio is, and what a record may say.
//
// On a key fill link a radio shows only its RSIs. An RSI is a label that anyone
// with a key loader can set, so it guards against mistakes and is no proof.
package roster

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/remedy"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
	"keywright/store"
)

// FactoryRSI is that of a radio that was never given one. It names nobody.
const FactoryRSI p25.RSI = 1

// Shown is what a radio said when it was asked for its RSIs.
type Shown struct {
	// Listed is clear where it refused, or was not asked.
	Listed bool
	// RSIs are its individual ones, less FactoryRSI.
	RSIs []p25.RSI
}

// Show reads a radio's list.
func Show(items []kmm.RSIItem) Shown {
	shown := Shown{Listed: true}
	for _, item := range items {
		if item.RSI.IsIndividual() && item.RSI != FactoryRSI {
			shown.RSIs = append(shown.RSIs, item.RSI)
		}
	}
	slices.Sort(shown.RSIs)
	return shown
}

// Equal reports whether two radios cannot be told apart.
func (s Shown) Equal(other Shown) bool {
	return s.Listed == other.Listed && slices.Equal(s.RSIs, other.RSIs)
}

// RSI is the radio's first, or 0.
func (s Shown) RSI() p25.RSI {
	if len(s.RSIs) == 0 {
		return 0
	}
	return s.RSIs[0]
}

// Basis is what ties a radio to its record.
type Basis string

// Words is what people call it. Its value is in JSON, and stays as it was released.
func (b Basis) Words() string {
	if b == ByUnitID {
		return "Radio ID"
	}
	return string(b)
}

// The bases. Only the last is the officer's word alone.
const (
	ByRSI    Basis = "RSI"
	ByUnitID Basis = "unit ID"
	ByName   Basis = "name"
)

// Match is the record of an attached radio.
type Match struct {
	// Radio has no Ref where there is none. It has a name if one is to be made.
	Radio store.Radio
	Basis Basis
	// Doubt is why the officer must confirm the match, if so.
	Doubt string
	// Learn is an RSI that the record lacks, and is to get.
	Learn p25.RSI
}

// Disagreement is a radio that lacks the RSI of the record that the officer named.
type Disagreement struct{ Radio store.Radio }

// Cause says what is wrong, and not what to do.
func (d Disagreement) Cause() string {
	return fmt.Sprintf("the attached radio does not match the record of %q: it lacks RSI %d", d.Radio.Name, d.Radio.RSI)
}

func (d Disagreement) Error() string {
	return fmt.Sprintf("%s; attach the right one, or if this is it, %v", d.Cause(), d.Unwrap())
}

// Unwrap returns the remedy.
func (Disagreement) Unwrap() error { return remedy.EnrollAgain }

// HasRSI reports whether a record has an RSI that names it.
func HasRSI(radio store.Radio) bool { return radio.RSI > FactoryRSI }

// label is the RSI by which a record would be recognised.
func label(radio store.Radio) p25.RSI {
	if HasRSI(radio) {
		return radio.RSI
	}
	return p25.RSI(radio.ID)
}

// ownID is a record's unit ID, as an RSI. One that is lent to a spare still stands for the radio that lent it.
func ownID(radio store.Radio) p25.RSI {
	if radio.Swap.MovedID {
		return p25.RSI(radio.Swap.OwnID)
	}
	return p25.RSI(radio.ID)
}

// HasLabel reports whether a scan is a radio's asset tag or its unit ID.
func HasLabel(r store.Radio, label string) bool {
	id, err := strconv.ParseUint(label, 10, 32)
	return label != "" && strings.EqualFold(r.AssetTag, label) || err == nil && id != 0 && uint64(r.ID) == id
}

// Find looks for a record by its name, or else its serial number, in any case.
func Find(radios []store.Radio, nameOrSerial string) (store.Radio, bool) {
	i := slices.IndexFunc(radios, func(r store.Radio) bool { return strings.EqualFold(r.Name, nameOrSerial) })
	if i < 0 {
		i = slices.IndexFunc(radios, func(r store.Radio) bool { return strings.EqualFold(string(r.Serial), nameOrSerial) })
	}
	if i < 0 || nameOrSerial == "" {
		return store.Radio{}, false
	}
	return radios[i], true
}

// Recognize finds a radio's record, from what it showed and any name that the officer gave.
func Recognize(radios []store.Radio, name string, shown Shown) (Match, error) {
	match, err := byLabel(radios, shown)
	if err != nil || name == "" {
		return match, err
	}
	named, isKnown := Find(radios, name)
	if !isKnown {
		named = store.Radio{Name: name, Status: store.InService}
	}
	other := match.Radio
	switch {
	case other.Ref != 0 && other.Ref == named.Ref:
		match.Doubt = ""
		return match, nil
	case match.Basis == ByRSI, match.Basis == ByUnitID && keyring.IsGone(other):
		return Match{}, fmt.Errorf("the attached radio has the %s of %s, so it is not %q; attach the right one",
			match.Basis.Words(), describe(other), named.Name)
	case shown.Listed && HasRSI(named):
		return Match{Radio: named, Basis: ByName, Learn: shown.RSI()}, Disagreement{Radio: named}
	}
	match = Match{Radio: named, Basis: ByName, Learn: shown.RSI()}
	if other.Ref != 0 {
		match.Doubt = fmt.Sprintf("its RSI, %d, is the Radio ID of %s", other.ID, describe(other))
	}
	return match, nil
}

func describe(radio store.Radio) string {
	if keyring.IsGone(radio) {
		return fmt.Sprintf("%s radio %q", radio.Status, radio.Name)
	}
	return fmt.Sprintf("radio %q", radio.Name)
}

// byLabel lets a unit ID stand in where a record has no RSI.
func byLabel(radios []store.Radio, shown Shown) (Match, error) {
	var byRSI, byUnitID []store.Radio
	for _, r := range radios {
		if slices.Contains(shown.RSIs, r.RSI) {
			byRSI = append(byRSI, r)
		} else if !HasRSI(r) && slices.Contains(shown.RSIs, ownID(r)) {
			byUnitID = append(byUnitID, r)
		}
	}
	switch {
	case len(byRSI) > 1:
		return Match{}, twins(byRSI, shown)
	case len(byRSI) == 1:
		return Match{Radio: byRSI[0], Basis: ByRSI}, nil
	case len(byUnitID) > 1:
		return Match{}, twins(byUnitID, shown)
	case len(byUnitID) == 1:
		r := byUnitID[0]
		doubt := fmt.Sprintf("its RSI, %d, is the Radio ID of %q, whose record has no RSI yet", ownID(r), r.Name)
		return Match{Radio: r, Basis: ByUnitID, Doubt: doubt, Learn: ownID(r)}, nil
	}
	return byFormerRSI(radios, shown), nil
}

// byFormerRSI keeps a lost radio from becoming a stranger through an edit of its record.
func byFormerRSI(radios []store.Radio, shown Shown) Match {
	isShown := func(rsi p25.RSI) bool { return slices.Contains(shown.RSIs, rsi) }
	for _, r := range radios {
		if keyring.IsGone(r) && slices.ContainsFunc(r.FormerRSIs, isShown) {
			return Match{Radio: r, Basis: ByRSI}
		}
	}
	return Match{}
}

func twins(radios []store.Radio, shown Shown) error {
	return fmt.Errorf("the records of %s and %s both fit RSI %d, so this could be either; %w",
		describe(radios[0]), describe(radios[1]), shown.RSI(), remedy.CorrectRSI)
}

// LacksEveryKey reports whether a radio lists none of the keys that its record is sure of.
func LacksEveryKey(holdings []store.Holding, listed []p25.KeyInfo) bool {
	isListed := func(h store.Holding) bool { return h.MayBeThere() && slices.Contains(listed, h.KeyInfo) }
	isSure := func(h store.Holding) bool { return keyring.IsHeld(h) && !h.Declared }
	return slices.ContainsFunc(holdings, isSure) && !slices.ContainsFunc(holdings, isListed)
}

// firstFreeRSI is far above the unit IDs that systems give out first.
const firstFreeRSI p25.RSI = 9_000_001

// ChooseRSI picks one for a radio that has only FactoryRSI: its record's, or
// its unit ID, or else a number that no record has as either.
func ChooseRSI(radios []store.Radio, radio store.Radio) p25.RSI {
	taken := map[p25.RSI]bool{FactoryRSI: true}
	for _, other := range radios {
		if other.Ref != radio.Ref {
			taken[other.RSI] = true
			taken[p25.RSI(other.ID)] = true
			taken[ownID(other)] = true
		}
	}
	for _, rsi := range []p25.RSI{radio.RSI, ownID(radio)} {
		if rsi.IsIndividual() && !taken[rsi] {
			return rsi
		}
	}
	rsi := firstFreeRSI
	for taken[rsi] {
		rsi++
	}
	return rsi
}
