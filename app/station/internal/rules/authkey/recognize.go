package authkey

import (
	"fmt"
	"slices"

	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roster"
	"keywright/internal/remedy"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Fleet is the records that the rules rest on.
type Fleet struct {
	Radios []store.Radio
	// Keys are oldest first.
	Keys []store.AuthKey
}

// Shown is the SUIDs that a radio is taken to have.
type Shown struct {
	SUIDs []p25.SUID
	// Whole is set where it listed them all.
	Whole bool
}

func (s Shown) hasUnit(unit p25.UnitID) bool {
	return unit != 0 && slices.ContainsFunc(s.SUIDs, func(suid p25.SUID) bool { return suid.Unit() == unit })
}

// Match is the record of a radio.
type Match struct {
	// Radio has no Ref where there is none. It has a name if one is to be made.
	Radio store.Radio
	// Doubt is why the officer must confirm the match, if so.
	Doubt string
}

// suidsOn lists those on a record. A working radio gives one up with its key,
// and one that is gone keeps it until the officer says otherwise.
func (f Fleet) suidsOn(radio store.Radio) (suids []p25.SUID) {
	for _, key := range f.Keys {
		isKept := IsLive(key) || keyring.IsGone(radio) && key.State != store.AuthForgotten
		if radio.Ref != 0 && key.Radio == radio.Ref && isKept {
			suids = append(suids, key.SUID)
		}
	}
	return suids
}

// claim is a record that has a SUID on it.
type claim struct {
	radio store.Radio
	suid  p25.SUID
}

func (f Fleet) claims(suids ...p25.SUID) (claims []claim) {
	isOneOfThem := func(suid p25.SUID) bool { return slices.Contains(suids, suid) }
	involved := Fleet{Keys: keep(f.Keys, func(key store.AuthKey) bool { return isOneOfThem(key.SUID) })}
	for _, radio := range f.Radios {
		if on := involved.suidsOn(radio); len(on) > 0 {
			claims = append(claims, claim{radio: radio, suid: on[0]})
		}
	}
	return claims
}

func describe(radio store.Radio) string {
	if keyring.IsGone(radio) {
		return fmt.Sprintf("%s radio %q", radio.Status, radio.Name)
	}
	return fmt.Sprintf("radio %q", radio.Name)
}

func (c claim) against(name string) error {
	return fmt.Errorf("SUID %v is on the record of %s, so this is not %q; "+
		"check the radio, or if the SUID has moved, %w", c.suid, describe(c.radio), name, remedy.ForgetSUID)
}

// Recognize finds a radio's record: by a SUID that is on one, else by the name
// that the officer gave, else by the unit ID in a SUID.
func (f Fleet) Recognize(name string, shown Shown) (Match, error) {
	named, isKnown := roster.Find(f.Radios, name)
	if name != "" && !isKnown {
		named = store.Radio{Name: name, Status: store.InService}
	}
	claims := f.claims(shown.SUIDs...)
	switch {
	case len(claims) > 1:
		return Match{}, fmt.Errorf("SUID %v is on the record of %s and %v on that of %s, so this could be either; "+
			"find the one that has moved, and %w", claims[0].suid, describe(claims[0].radio),
			claims[1].suid, describe(claims[1].radio), remedy.ForgetSUID)
	case len(claims) == 1 && name != "" && claims[0].radio.Ref != named.Ref:
		return Match{}, claims[0].against(named.Name)
	case len(claims) == 1:
		return Match{Radio: claims[0].radio}, nil
	case name != "":
		return f.byName(named, shown)
	}
	return f.byUnitID(shown)
}

func (f Fleet) withUnitID(shown Shown) []store.Radio {
	return keep(f.Radios, func(radio store.Radio) bool { return shown.hasUnit(radio.ID) })
}

func (f Fleet) byName(named store.Radio, shown Shown) (Match, error) {
	others := f.withUnitID(shown)
	own := f.suidsOn(named)
	hasItsUnitID := shown.hasUnit(named.ID)
	switch {
	case len(others) > 0 && !hasItsUnitID:
		return Match{}, fmt.Errorf("the Radio ID %d is that of %s, so this is not %q; check the radio, or %w",
			others[0].ID, describe(others[0]), named.Name, remedy.CorrectUnitID)
	case len(own) > 0 && shown.Whole:
		return Match{}, fmt.Errorf("the attached radio does not match the record of %q: it lacks SUID %v; "+
			"attach the right one, or if this is it, %w", named.Name, own[0], remedy.ForgetSUID)
	case len(own) > 0:
		return Match{Radio: named, Doubt: fmt.Sprintf("the record of %q has another SUID, %v", named.Name, own[0])}, nil
	case named.ID != 0 && !hasItsUnitID:
		doubt := fmt.Sprintf("the record of %q has Radio ID %d, which is in none of these SUIDs: %v",
			named.Name, named.ID, shown.SUIDs)
		return Match{Radio: named, Doubt: doubt}, nil
	}
	return Match{Radio: named}, nil
}

func (f Fleet) byUnitID(shown Shown) (Match, error) {
	radios := f.withUnitID(shown)
	switch len(radios) {
	case 0:
		return Match{}, nil
	case 1:
	default:
		return Match{}, fmt.Errorf("the Radio IDs of %s and %s both fit, so this could be either; %w",
			describe(radios[0]), describe(radios[1]), remedy.NameRadio)
	}
	match := Match{Radio: radios[0]}
	// Another system may use the same unit IDs.
	if own := f.suidsOn(match.Radio); len(own) > 0 {
		match.Doubt = fmt.Sprintf("it has the Radio ID of %q, but not the SUID on that record, %v",
			match.Radio.Name, own[0])
	}
	return match, nil
}

// Bar refuses SUIDs of which any is a lost or retired radio's, whatever the
// radio that shows them is called.
func (f Fleet) Bar(suids ...p25.SUID) error {
	for _, suid := range suids {
		claims := f.claims(suid)
		for _, c := range claims {
			if keyring.IsGone(c.radio) {
				return fmt.Errorf("SUID %v is that of %s, and gets no key; put that back in service, "+
					"or if the system has reissued the SUID, %w", suid, describe(c.radio), remedy.ForgetSUID)
			}
		}
		i := slices.IndexFunc(f.Radios, func(r store.Radio) bool { return keyring.IsGone(r) && isUnitOf(suid, r) })
		if i >= 0 && len(claims) == 0 {
			return fmt.Errorf("SUID %v has the Radio ID of %s, and gets no key; put that back in service, "+
				"or if the system has reissued the ID, %w", suid, describe(f.Radios[i]), remedy.CorrectUnitID)
		}
	}
	return nil
}

// isUnitOf lets an RSI stand in for a unit ID, which it usually is.
func isUnitOf(suid p25.SUID, radio store.Radio) bool {
	if radio.ID != 0 {
		return suid.Unit() == radio.ID
	}
	return roster.HasRSI(radio) && p25.RSI(suid.Unit()) == radio.RSI
}

// Permit says whether a radio, which may have no record, may get a key for a SUID.
func (f Fleet) Permit(radio store.Radio, suid p25.SUID, shown Shown) error {
	if err := keyring.MayHaveSecrets(radio); err != nil {
		return err
	}
	if err := f.Bar(append([]p25.SUID{suid}, shown.SUIDs...)...); err != nil {
		return err
	}
	for _, c := range f.claims(suid) {
		if c.radio.Ref != radio.Ref {
			return fmt.Errorf("SUID %v is on the record of %s, and its key is that radio's alone; "+
				"check the SUID, or if it has moved, %w", suid, describe(c.radio), remedy.ForgetSUID)
		}
	}
	return nil
}

func keep[T any](items []T, isWanted func(T) bool) (kept []T) {
	for _, item := range items {
		if isWanted(item) {
			kept = append(kept, item)
		}
	}
	return kept
}
