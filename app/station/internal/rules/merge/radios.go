package merge

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/rules/air"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/text"
	"keywright/store"
)

// pairing is one way to tell that two records are of one radio. Only records that share a label can be.
type pairing struct {
	labels func(store.Radio) []string
	isSame func(ours, theirs store.Radio) bool
}

// pairings has the surest first.
var pairings = []pairing{
	{labels: serialOf, isSame: hasSameSerial},
	{labels: numberOf, isSame: hasSameNumberAndName},
	{labels: allNames, isSame: wasAddedApart},
	{labels: allNames, isSame: hasSameName},
}

func serialOf(r store.Radio) []string {
	if r.Serial == "" {
		return nil
	}
	return []string{string(r.Serial)}
}

func numberOf(r store.Radio) []string { return []string{fmt.Sprint(r.Ref)} }

func allNames(r store.Radio) []string {
	fold := func(name string) string { return strings.ToLower(strings.ToUpper(name)) }
	names := []string{fold(r.Name)}
	for _, former := range r.Renamed {
		names = append(names, fold(former.Name))
	}
	return names
}

// pairRadios finds each of the other's radios in the base.
func (m *merger) pairRadios() {
	isPaired := map[store.RadioRef]bool{}
	for _, way := range pairings {
		candidates := map[string][]*store.Radio{}
		for i := range m.Radios {
			for _, label := range way.labels(m.Radios[i].Radio) {
				candidates[label] = append(candidates[label], &m.Radios[i].Radio)
			}
		}
		for _, theirs := range m.other.Radios {
			for _, label := range way.labels(theirs.Radio) {
				for _, ours := range candidates[label] {
					if m.radios[theirs.Ref] == 0 && !isPaired[ours.Ref] && way.isSame(*ours, theirs.Radio) {
						m.radios[theirs.Ref] = ours.Ref
						isPaired[ours.Ref] = true
					}
				}
			}
		}
	}
}

// addRadios adds the other's radios that the base lacks, if they have a history or are in a kit.
func (m *merger) addRadios() {
	var names text.Names
	var last store.RadioRef
	for _, ours := range m.Radios {
		names.Take(ours.Name)
		last = max(last, ours.Ref)
	}
	isInKit := m.radiosInKits()
	for _, theirs := range m.other.Radios {
		if m.radios[theirs.Ref] != 0 || !hasHistory(theirs) && !isInKit[theirs.Ref] {
			continue
		}
		last++
		m.radios[theirs.Ref] = last
		added := store.Radio{Ref: last, Name: names.Distinct(theirs.Name, roster.MaxName), Status: store.InService}
		if added.Name != theirs.Name {
			added.Renamed = []store.FormerName{{Name: theirs.Name}}
		}
		added.RSI = theirs.RSI
		take(edited, fromCopy, &added, theirs.Radio)
		m.Radios = append(m.Radios, store.RadioHistory{Radio: added})
	}
}

func hasSameSerial(a, b store.Radio) bool { return a.Serial != "" && a.Serial == b.Serial }

func hasSameNumberAndName(a, b store.Radio) bool {
	return a.Ref == b.Ref && (wasCalled(a, b.Name) || wasCalled(b, a.Name))
}

func hasSameName(a, b store.Radio) bool {
	return strings.EqualFold(a.Name, b.Name) && (a.Serial == "" || b.Serial == "")
}

// wasAddedApart finds the record that an earlier merge added, under another
// name because its own was taken.
func wasAddedApart(ours, theirs store.Radio) bool {
	return ours.Serial == theirs.Serial && slices.Contains(ours.Renamed, store.FormerName{Name: theirs.Name})
}

func wasCalled(radio store.Radio, name string) bool {
	isThat := func(former store.FormerName) bool { return strings.EqualFold(former.Name, name) }
	return strings.EqualFold(radio.Name, name) || slices.ContainsFunc(radio.Renamed, isThat)
}

func hasHistory(r store.RadioHistory) bool {
	wasMet := r.Identity != "" || !r.Contact.IsZero() || len(r.Holdings)+len(r.Custody) > 0
	return wasMet || len(r.Losses) > 0 || keyring.IsBarred(r.Radio)
}

func (m *merger) mergeRadios() {
	byRef := map[store.RadioRef]*store.RadioHistory{}
	for i := range m.Radios {
		byRef[m.Radios[i].Ref] = &m.Radios[i]
	}
	for _, theirs := range m.other.Radios {
		if ours := byRef[m.radios[theirs.Ref]]; ours != nil {
			m.mergeRadio(ours, theirs.Ref, m.History(theirs))
		}
	}
}

func (m *merger) mergeRadio(ours *store.RadioHistory, theirRef store.RadioRef, theirs store.RadioHistory) {
	m.mergeStatus(&ours.Radio, theirs.Radio)
	take(accumulated, fromCopy, &ours.Radio, theirs.Radio)
	otherGroups := slices.DeleteFunc(slices.Concat(theirs.Plan.Groups, theirs.FormerGroups), func(group string) bool {
		return keyring.HasName(ours.Plan.Groups, group)
	})
	ours.FormerGroups = union(ours.FormerGroups, otherGroups, strings.EqualFold)

	older := theirs
	// Format 1 kept no time of contact.
	isUndated := ours.Contact.IsZero() && theirs.Contact.IsZero() && hasHistory(theirs)
	if theirs.Contact.After(ours.Contact) || isUndated && !theirs.Seen.At.Before(ours.Seen.At) {
		older = *ours
		takeObserved(fromCopy, ours, theirs)
		m.Fresher[theirRef] = ours.Ref
	} else if keyring.IsGone(theirs.Radio) {
		ours.RSI = cmp.Or(ours.RSI, theirs.RSI)
	}
	keepUnexplained(ours, older)
	ours.Heard = air.Join(ours.Heard, theirs.Heard)
	ours.Heard = air.AfterVisits(*ours)
}

// mergeStatus keeps a radio lost or retired if either record has it so, and joins their losses.
func (m *merger) mergeStatus(ours *store.Radio, theirs store.Radio) {
	if theirs.Status == store.Lost && ours.Status != store.Lost {
		m.Lost = append(m.Lost, ours.Name)
	}
	if keyring.IsGone(theirs) && ours.Status != store.Lost {
		ours.Status = theirs.Status
		ours.ID = cmp.Or(ours.ID, theirs.ID)
	}
	takeMissing(ours, theirs)
	ours.Losses = slices.Clone(ours.Losses)
	for i, loss := range theirs.Losses {
		if i >= len(ours.Losses) {
			ours.Losses = append(ours.Losses, loss)
			continue
		}
		have := &ours.Losses[i]
		have.Keys = union(have.Keys, loss.Keys, equal)
		have.Closed = have.Closed || loss.Closed
		roster.DescribeLoss(have, loss.Since, loss.Case)
	}
}

// takeMissing keeps a radio missing that either record has so, unless it is gone.
func takeMissing(ours *store.Radio, theirs store.Radio) {
	if theirs.Status == store.MissingRadio && !keyring.IsBarred(*ours) {
		ours.Status = theirs.Status
		ours.MissingSince = theirs.MissingSince
	}
}

// takeObserved takes all that the radio itself showed, or was given.
func takeObserved(from source, ours *store.RadioHistory, theirs store.RadioHistory) {
	take(observed, from, &ours.Radio, theirs.Radio)
	ours.Holdings = theirs.Holdings
	ours.Custody = theirs.Custody
}

// keepUnexplained adds what only the older record knows. A key that only its
// custody history has may still be in the radio, so it becomes unknown.
func keepUnexplained(newer *store.RadioHistory, older store.RadioHistory) {
	known := len(newer.Custody)
	newer.Custody = union(newer.Custody, older.Custody, isSameSpan)
	for _, span := range newer.Custody[known:] {
		for _, h := range older.Holdings {
			isKnown := slices.ContainsFunc(newer.Holdings, func(have store.Holding) bool {
				return have.PlacedKey == h.PlacedKey
			})
			if h.Key == span.Key && span.Until.IsZero() && !isKnown {
				h.Evidence = store.Unknown
				h.Before = store.Unknown
				newer.Holdings = append(slices.Clip(newer.Holdings), h)
			}
		}
	}
	keepNumbers(&newer.Rekey, older.Rekey)
}

func isSameSpan(a, b store.Span) bool { return a.Key == b.Key && a.From.Equal(b.From) }

// keepNumbers takes the later rekey message number, so that none is used twice.
func keepNumbers(kept *store.Rekeying, other store.Rekeying) {
	for _, message := range other.Pending {
		if ledger.IsAhead(message.Number, kept.Number) {
			kept.Pending = append(slices.Clip(kept.Pending), message)
		}
	}
	if ledger.IsAhead(other.Number, kept.Number) {
		kept.Number = other.Number
	}
}
