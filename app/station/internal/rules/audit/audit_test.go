package audit_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

var (
	checked = time.Date(2026, time.March, 1, 0, 0, 0, 0, time.UTC)
	patrol  = newKey(1, "Patrol", "Police", store.Active)
	fire    = newKey(2, "Fire", "Fire", store.Active)
	stolen  = newKey(3, "Stolen", "Narcotics", store.Compromised)
)

func newKey(ref store.KeyRef, name, group string, status store.KeyStatus) store.Key {
	key := store.Key{Ref: ref, Status: status, Exposed: status == store.Compromised, CheckValue: "C0FFEE"}
	key.Name = name
	key.Groups = []string{group}
	key.KeyInfo = p25.KeyInfo{SLN: p25.SLN(ref), KeyID: p25.KeyID(ref), Algorithm: p25.AES256}
	return key
}

func ours(key store.Key, evidence store.Evidence) store.Holding {
	return store.Holding{PlacedKey: keyring.Placed(&key, 1), Evidence: evidence}
}

// lookalike is listed under a key's IDs, and this vault did not load it.
func lookalike(key store.Key) store.Holding {
	h := ours(key, store.Listed)
	h.Foreign = true
	return h
}

func foreign(sln p25.SLN) store.Holding {
	h := store.Holding{Evidence: store.Listed, Foreign: true}
	h.KeyInfo = p25.KeyInfo{Keyset: 1, SLN: sln, KeyID: 99, Algorithm: p25.AES256}
	return h
}

func police(holdings ...store.Holding) keyring.Radio {
	radio := store.Radio{Ref: 1, Name: "alpha", Status: store.InService, Plan: store.Plan{Groups: []string{"Police"}}}
	radio.Seen = store.Sighting{At: checked, ActiveKeyset: 1}
	return keyring.Radio{Radio: radio, Holdings: holdings}
}

func hear(radio keyring.Radio, marks ...store.Mark) audit.Audit {
	ring := keyring.New([]store.Key{patrol, fire, stolen}, marks)
	judge := audit.Auditor{Ring: ring, Catalog: audit.NewCatalog(nil), Seed: "ours"}
	return judge.Audit(radio).Audit
}

func mentions(t *testing.T, lines []string, words string) {
	t.Helper()
	if !slices.ContainsFunc(lines, func(line string) bool { return strings.Contains(line, words) }) {
		t.Errorf("%q does not mention %q", lines, words)
	}
}

func TestVerdicts(t *testing.T) {
	sound := ours(patrol, store.Listed)
	unanswered := sound
	unanswered.Unanswered = true
	const mute = "MUTE: it has no key to talk with on SLN/CKR 1; "
	for name, tc := range map[string]struct {
		radio keyring.Radio
		want  string
		ok    bool
	}{
		"proven":        {radio: police(ours(patrol, store.Proven)), want: "1 proven", ok: true},
		"listed":        {radio: police(sound), want: "1 listed", ok: true},
		"acknowledged":  {radio: police(ours(patrol, store.Acknowledged)), want: "1 acknowledged", ok: true},
		"never loaded":  {radio: police(), want: mute + "1 missing"},
		"gone":          {radio: police(ours(patrol, store.Missing)), want: mute + "1 missing"},
		"other bytes":   {radio: police(ours(patrol, store.OtherBytes)), want: "1 other-bytes"},
		"no outcome":    {radio: police(ours(patrol, store.Unknown)), want: "1 unknown"},
		"no answer":     {radio: police(unanswered), want: "1 unknown"},
		"compromised":   {radio: police(sound, ours(stolen, store.Proven)), want: "1 compromised, 1 listed"},
		"not planned":   {radio: police(sound, ours(fire, store.Listed)), want: "1 listed, 1 unexpected"},
		"a stranger's":  {radio: police(sound, foreign(9)), want: "1 listed, 1 unexpected"},
		"under our IDs": {radio: police(lookalike(patrol)), want: "1 missing, 1 unexpected"},
	} {
		if a := hear(tc.radio); a.Summary() != tc.want || a.OK != tc.ok {
			t.Errorf("%s: got %q, OK %v; want %q, OK %v", name, a.Summary(), a.OK, tc.want, tc.ok)
		}
	}
}

func TestCauses(t *testing.T) {
	type kinds = []audit.CauseKind
	sound := ours(patrol, store.Listed)
	edited := func(radio keyring.Radio, edit func(*store.Radio)) keyring.Radio {
		edit(&radio.Radio)
		return radio
	}
	unseen := func(r *store.Radio) { r.Seen = store.Sighting{} }
	lost := func(r *store.Radio) { r.Status = store.Lost }
	for name, tc := range map[string]struct {
		radio keyring.Radio
		want  kinds
	}{
		"as planned":       {radio: police(sound)},
		"lost, rekeyed":    {radio: edited(police(ours(stolen, store.Listed)), lost)},
		"compromised gone": {radio: police(sound, ours(stolen, store.Missing))},

		"lost with keys": {radio: edited(police(sound), lost), want: kinds{audit.ExposedByLoss}},
		"new":            {radio: edited(police(), unseen), want: kinds{audit.NeverKeyed}},
		"emptied":        {radio: police(), want: kinds{audit.IsMute, audit.LacksKeys}},
		"only loaded":    {radio: edited(police(sound), unseen), want: kinds{audit.NeverChecked}},
		"cut off":        {radio: police(ours(patrol, store.Unknown)), want: kinds{audit.Interrupted}},
		"other bytes":    {radio: police(ours(patrol, store.OtherBytes)), want: kinds{audit.WrongBytes}},
		"not planned":    {radio: police(sound, ours(fire, store.Listed)), want: kinds{audit.HoldsUnplanned}},
		"a stranger's":   {radio: police(sound, foreign(9)), want: kinds{audit.HoldsForeign}},
		"lookalike":      {radio: police(sound, lookalike(stolen)), want: kinds{audit.HoldsCompromise}},
		"urgent first": {
			radio: police(ours(stolen, store.Listed)),
			want:  kinds{audit.IsMute, audit.HoldsCompromise, audit.LacksKeys},
		},
		"empty group": {
			radio: edited(police(), func(r *store.Radio) { r.Plan.Groups = []string{"Polise"} }),
			want:  kinds{audit.PlanFault},
		},
		"no plan": {
			radio: edited(police(), func(r *store.Radio) { r.Plan = store.Plan{} }),
			want:  kinds{audit.Unplanned},
		},
	} {
		if got := hear(tc.radio).Causes; !slices.Equal(got, tc.want) {
			t.Errorf("%s: got %v, want %v", name, got, tc.want)
		}
	}
}

func TestNothingIsSaidOfTheKeysetOfARadioThatWasNeverMet(t *testing.T) {
	inSecond := patrol
	inSecond.Keyset = 2
	judge := audit.Auditor{Ring: keyring.New([]store.Key{inSecond}, nil), Catalog: audit.NewCatalog(nil)}
	radio := police()
	mentions(t, judge.Audit(radio).Audit.Differences, "changeover")
	radio.Seen = store.Sighting{}
	if differences := judge.Audit(radio).Audit.Differences; len(differences) > 0 {
		t.Errorf("got %q", differences)
	}
}

func TestSummaryGroupsRadiosByCause(t *testing.T) {
	sound := ours(patrol, store.Listed)
	totals := audit.NewTotals()
	for i, radio := range []keyring.Radio{police(sound), police(), police(lookalike(stolen))} {
		radio.Name = string(rune('a' + i))
		totals.Add(new(hear(radio)))
	}
	s := totals.Summary()
	got := fmt.Sprint(s.Radios, s.AsPlanned, s.Differing, s.Causes)
	if want := "3 1 2 [{mute [b c] []} {compromised-keys [c] [Stolen]} {missing-keys [b c] [Patrol]}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestLookalikeGetsNeitherOurNameNorOurCheckValue(t *testing.T) {
	findings := hear(police(lookalike(patrol))).Keys
	i := slices.IndexFunc(findings, func(f audit.KeyFinding) bool { return f.Verdict == audit.Unexpected })
	if i < 0 {
		t.Fatalf("got %+v", findings)
	}
	if f := findings[i]; f.Name != "" || f.CheckValue != "" || f.Resembles != "Patrol" {
		t.Errorf("got %+v", f)
	}
}

func TestOtherOwners(t *testing.T) {
	itsID := p25.KeyID(99)
	otherID := p25.KeyID(98)
	for name, tc := range map[string]struct {
		mark     store.Mark
		expected bool
	}{
		"the fleet's slots": {mark: store.Mark{FirstSLN: 5, LastSLN: 9}, expected: true},
		"this radio's":      {mark: store.Mark{Radio: 1, FirstSLN: 9, LastSLN: 9}, expected: true},
		"this key":          {mark: store.Mark{FirstSLN: 9, LastSLN: 9, KeyID: &itsID}, expected: true},
		"other slots":       {mark: store.Mark{FirstSLN: 5, LastSLN: 8}},
		"another radio's":   {mark: store.Mark{Radio: 2, FirstSLN: 9, LastSLN: 9}},
		"another keyset":    {mark: store.Mark{Keyset: 2, FirstSLN: 9, LastSLN: 9}},
		"another key":       {mark: store.Mark{FirstSLN: 9, LastSLN: 9, KeyID: &otherID}},
	} {
		tc.mark.Owner = "the state"
		a := hear(police(ours(patrol, store.Listed), foreign(9)), tc.mark)
		if isMarked := a.Counts[audit.OtherOwner] == 1; isMarked != tc.expected || a.OK != tc.expected {
			t.Errorf("%s: got %q, OK %v", name, a.Summary(), a.OK)
		}
	}
	inTheWay := hear(police(foreign(1)), store.Mark{Owner: "the state", FirstSLN: 1, LastSLN: 1})
	mentions(t, inTheWay.Differences, "the state")
}

func TestStanding(t *testing.T) {
	for name, tc := range map[string]struct {
		edit func(*keyring.Radio)
		want string
	}{
		"keyed":                  {edit: func(*keyring.Radio) {}, want: "as planned"},
		"as it was last loaded":  {edit: func(r *keyring.Radio) { r.Plan.Groups = nil }, want: "as planned"},
		"never checked":          {edit: func(r *keyring.Radio) { r.Seen.At = time.Time{} }, want: "unchecked"},
		"on an empty keyset":     {edit: func(r *keyring.Radio) { r.Seen.ActiveKeyset = 2 }, want: "differs"},
		"lost with a key in use": {edit: func(r *keyring.Radio) { r.Status = store.Lost }, want: "differs"},
		"lost, and replaced": {want: "lost", edit: func(r *keyring.Radio) {
			r.Status = store.Lost
			r.Holdings = []store.Holding{ours(stolen, store.Listed)}
		}},
		"a group with no keys": {want: "differs", edit: func(r *keyring.Radio) {
			r.Plan.Groups = []string{"Police", "Parks"}
		}},
		"no plan and no keys": {want: "no plan", edit: func(r *keyring.Radio) {
			r.Plan.Groups = nil
			r.Holdings = nil
		}},
	} {
		radio := police(ours(patrol, store.Acknowledged))
		tc.edit(&radio)
		if got := hear(radio).Standing(); got != tc.want {
			t.Errorf("%s: got %q, want %q", name, got, tc.want)
		}
	}
}

func TestWarnsOfAStoredMessageWithAStolenKey(t *testing.T) {
	radio := police(ours(patrol, store.Listed))
	radio.Rekey.Pending = []store.PendingMessage{
		{Number: 5, File: "old.kmm", Keys: []store.PlacedKey{keyring.Placed(&stolen, 1)}},
	}
	mentions(t, hear(radio).Warnings, "recall rekey message 5 in old.kmm")
}

func enrolled() keyring.Radio {
	radio := police(ours(patrol, store.Proven))
	radio.Identity = "pinned"
	radio.Seed = "ours"
	radio.RSI = 7001
	radio.Rekey.KMF = 9000
	radio.Seen.StatusAt = checked
	radio.Seen.Security = &native.Security{Seed: "ours", RSIs: []kmm.RSIItem{{RSI: 7001}}, KMF: 9000}
	return radio
}

func TestComparesWhatARadioReports(t *testing.T) {
	if a := hear(enrolled()); !a.OK {
		t.Fatal(a.Problems())
	}
	for difference, edit := range map[string]func(*store.Sighting){
		"another firmware signing key": func(s *store.Sighting) { s.Security.Seed = "theirs" },
		"its RSI is 7002":              func(s *store.Sighting) { s.Security.RSIs[0].RSI = 7002 },
		"its KMF":                      func(s *store.Sighting) { s.Security.KMF = 9001 },
		"tampered":                     func(s *store.Sighting) { s.Security.Tampered = true },
		"backup power":                 func(s *store.Sighting) { s.Security.BackupPowerLost = true },
		"module password":              func(s *store.Sighting) { s.LacksModulePassword = true },
		"another identity":             func(s *store.Sighting) { s.OtherIdentity = true },
	} {
		radio := enrolled()
		edit(&radio.Seen)
		mentions(t, hear(radio).Differences, difference)
	}
	older := enrolled()
	older.Seen.Security = nil
	mentions(t, hear(older).Warnings, "unchecked")
}
