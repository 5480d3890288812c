package roster_test

import (
	"fmt"
	"strings"
	"testing"

	"keywright/app/station/internal/rules/roster"
	"keywright/serialproto/kmm"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
	"keywright/store"
)

var radios = []store.Radio{
	{Ref: 1, Name: "alpha", Status: store.InService, RSI: 7001, Unit: native.Unit{ID: 101}},
	{Ref: 2, Name: "bravo", Status: store.InService, Unit: native.Unit{ID: 102}},
	{Ref: 3, Name: "charlie", Status: store.InService, Serial: "481CXY"},
	{Ref: 4, Name: "stolen", Status: store.Lost, RSI: 7004},
	{Ref: 5, Name: "mislaid", Status: store.Lost, Unit: native.Unit{ID: 105}},
	{Ref: 6, Name: "twin", Status: store.InService, RSI: 7006},
	{Ref: 7, Name: "other twin", Status: store.Lost, RSI: 7006},
	{Ref: 8, Name: "factory", Status: store.InService, RSI: 1, Unit: native.Unit{ID: 1}},
}

// refuses expects no error where the cause is empty.
func refuses(t *testing.T, err error, cause string) {
	t.Helper()
	if cause == "" && err != nil || cause != "" && !strings.Contains(fmt.Sprint(err), cause) {
		t.Errorf("got error %v, want %q", err, cause)
	}
}

func TestRecognize(t *testing.T) {
	const groupRSI = 10_000_001
	for name, tc := range map[string]struct {
		rsi     p25.RSI
		named   string
		want    string
		asks    bool
		learns  p25.RSI
		refusal string
	}{
		"by RSI":                            {rsi: 7001, want: "alpha"},
		"by RSI and name":                   {rsi: 7001, named: "ALPHA", want: "alpha"},
		"by Radio ID, once confirmed":       {rsi: 102, want: "bravo", asks: true, learns: 102},
		"by Radio ID and name":              {rsi: 102, named: "bravo", want: "bravo", learns: 102},
		"not by Radio ID beside an RSI":     {rsi: 101},
		"by a scanned serial number":        {rsi: 1, named: "481cxy", want: "charlie"},
		"by name, keeping an RSI in use":    {rsi: 8000, named: "charlie", want: "charlie", learns: 8000},
		"under a new name":                  {rsi: 8000, named: "delta", want: "delta", learns: 8000},
		"RSI 1 names nobody":                {rsi: 1},
		"a stranger":                        {rsi: 8000},
		"a lost radio is known":             {rsi: 7004, want: "stolen"},
		"a lost radio under another name":   {rsi: 7004, named: "charlie", refusal: `lost radio "stolen"`},
		"a lost radio under a new name":     {rsi: 7004, named: "delta", refusal: `lost radio "stolen"`},
		"a lost radio's Radio ID":           {rsi: 105, named: "charlie", refusal: `lost radio "mislaid"`},
		"another record's RSI":              {rsi: 7001, named: "bravo", refusal: `"alpha"`},
		"another record's Radio ID":         {rsi: 102, named: "charlie", want: "charlie", asks: true, learns: 102},
		"without the named record's RSI":    {rsi: 1, named: "alpha", refusal: "lacks RSI 7001"},
		"two records with one RSI":          {rsi: 7006, refusal: "both"},
		"two records, though one was named": {rsi: 7006, named: "twin", refusal: "both"},
	} {
		t.Run(name, func(t *testing.T) {
			shown := roster.Show([]kmm.RSIItem{{RSI: groupRSI}, {RSI: tc.rsi}})
			match, err := roster.Recognize(radios, tc.named, shown)
			refuses(t, err, tc.refusal)
			if err != nil {
				return
			}
			if match.Radio.Name != tc.want || match.Learn != tc.learns {
				t.Errorf("got %q, learning %d; want %q, learning %d", match.Radio.Name, match.Learn, tc.want, tc.learns)
			}
			if asks := match.Doubt != ""; asks != tc.asks {
				t.Errorf("got doubt %q, want one: %v", match.Doubt, tc.asks)
			}
		})
	}
}

func TestChooseRSI(t *testing.T) {
	free := roster.ChooseRSI(radios, store.Radio{})
	if !free.IsIndividual() || free == roster.FactoryRSI {
		t.Fatalf("chose %d", free)
	}
	for name, tc := range map[string]struct {
		rsi, want p25.RSI
		unit      p25.UnitID
	}{
		"its record's":           {rsi: 7009, unit: 109, want: 7009},
		"its Radio ID":           {unit: 109, want: 109},
		"never RSI 1":            {rsi: 1, unit: 1, want: free},
		"not a lost radio's RSI": {unit: 7004, want: free},
		"not another's Radio ID": {unit: 105, want: free},
		"not a group RSI":        {unit: 10_000_001, want: free},
	} {
		radio := store.Radio{Ref: 9, RSI: tc.rsi, Unit: native.Unit{ID: tc.unit}}
		if got := roster.ChooseRSI(append([]store.Radio{radio}, radios...), radio); got != tc.want {
			t.Errorf("%s: got %d, want %d", name, got, tc.want)
		}
	}
	if got := roster.ChooseRSI([]store.Radio{{Ref: 1, RSI: free}}, store.Radio{}); got == free {
		t.Errorf("chose %d twice", got)
	}
}

func TestLacksEveryKey(t *testing.T) {
	patrol := p25.KeyInfo{Keyset: 1, SLN: 1, KeyID: 1, Algorithm: p25.AES256}
	tac := p25.KeyInfo{Keyset: 1, SLN: 2, KeyID: 2, Algorithm: p25.AES256}
	otherID := p25.KeyInfo{Keyset: 1, SLN: 1, KeyID: 9, Algorithm: p25.AES256}
	for name, tc := range map[string]struct {
		evidence store.Evidence
		listed   []p25.KeyInfo
		want     bool
	}{
		"empty":                  {evidence: store.Acknowledged, want: true},
		"only others' keys":      {evidence: store.Listed, listed: []p25.KeyInfo{otherID}, want: true},
		"one of two":             {evidence: store.Listed, listed: []p25.KeyInfo{tac}},
		"after a pulled cable":   {evidence: store.Unknown},
		"known to have lost all": {evidence: store.Missing},
	} {
		holdings := []store.Holding{
			{PlacedKey: store.PlacedKey{KeyInfo: patrol, Key: 1}, Evidence: tc.evidence},
			{PlacedKey: store.PlacedKey{KeyInfo: tac, Key: 2}, Evidence: tc.evidence},
		}
		if got := roster.LacksEveryKey(holdings, tc.listed); got != tc.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
	if roster.LacksEveryKey(nil, nil) {
		t.Error("a record with no keys is in doubt")
	}
}

func TestCheck(t *testing.T) {
	for name, tc := range map[string]struct {
		edit    func(*store.Radio)
		refusal string
	}{
		"the last RSI":    {edit: func(r *store.Radio) { r.RSI = 9_999_998 }},
		"a group RSI":     {edit: func(r *store.Radio) { r.RSI = 10_000_001 }, refusal: "individual RSI"},
		"no name":         {edit: func(r *store.Radio) { r.Name = "" }, refusal: "name"},
		"a terminal code": {edit: func(r *store.Radio) { r.Holder = "\x1b[2J" }, refusal: "holder"},
		"a new status":    {edit: func(r *store.Radio) { r.Status = "sold" }, refusal: "sold"},
		"a long Radio ID": {edit: func(r *store.Radio) { r.ID = 1 << 24 }, refusal: "Radio ID"},
		"a new profile":   {edit: func(r *store.Radio) { r.Profile = "toaster" }, refusal: "toaster"},
		"a bad version":   {edit: func(r *store.Radio) { r.Plan.Firmware = "soon" }, refusal: "soon"},
		"an empty group":  {edit: func(r *store.Radio) { r.Plan.Groups = []string{""} }, refusal: "group"},
	} {
		t.Run(name, func(t *testing.T) {
			radio := radios[0]
			tc.edit(&radio)
			refuses(t, roster.Check(radio), tc.refusal)
		})
	}
}

func TestCheckAddresses(t *testing.T) {
	for name, tc := range map[string]struct {
		radio   store.Radio
		refusal string
	}{
		"an RSI in use":           {radio: store.Radio{RSI: 7001}, refusal: "RSI 7001"},
		"a Radio ID in use":       {radio: store.Radio{Unit: native.Unit{ID: 102}}, refusal: "Radio ID 102"},
		"a lost radio's Radio ID": {radio: store.Radio{Unit: native.Unit{ID: 105}}},
		"RSI 1 again":             {radio: store.Radio{RSI: 1}},
	} {
		t.Run(name, func(t *testing.T) {
			refuses(t, roster.CheckAddresses(append([]store.Radio{tc.radio}, radios...)), tc.refusal)
		})
	}
}
