package personality_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/unicode"

	. "keywright/internal/testkit"
	"keywright/internal/wire"
	"keywright/personality"
	"keywright/personality/image"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/p25"
)

func TestMain(m *testing.M) {
	SeedProperties()
	os.Exit(m.Run())
}

// county is the sample, with each old text replaced by the new that follows it.
func county(t testing.TB, edits ...string) *personality.Document {
	text := strings.NewReplacer(edits...).Replace(string(Read(t, "personalities/county.yaml")))
	return Must(personality.Parse([]byte(text)))(t)
}

func lines[T fmt.Stringer](items []T) (all []string) {
	for _, item := range items {
		all = append(all, item.String())
	}
	return all
}

func TestAllFaultsComeAtOnceWithTheirLines(t *testing.T) {
	Equal(t, nil, county(t).Check(nil))
	Equal(t, []string{
		`line 20: unknown field "privcy"; did you mean "privacy"?`,
		`line 20: County/Dispatch: privacy is missing; choose one of forced, selectable`,
		`line 21: County/Narcotics: keybank 1 has no key 3; add an SLN to the keybank, or choose another key`,
		`line 22: County/Roads: "Dispatch" has the same ID; change or remove one of them`,
		`line 24: id "seven": it is not a whole number from 0 to 2147483647; correct it`,
		`line 31: Direct/Weather: 462.55 MHz is outside the bands [vhf 700-800]; correct it, or add its band`,
		`line 35: zone Patrol: there is no entry "Direct/VCAL"; write an entry's name as System/Name`,
	}, lines(county(t, "101, voice: private, privacy", "101, voice: private, privcy", "key: 2", "key: 3", "301", "101",
		"70001", "seven", "162.55", "462.55", "Direct/VCALL10", "Direct/VCAL").Check(nil)))
}

func TestProfileLimitsAndWarnings(t *testing.T) {
	for want, edits := range map[string][]string{
		"has 9 characters, and the limit is 8": {"standard", "banked"},
		"only DES":                             {"standard", "banked"},
		"zoned profile has no trunking":        {"standard", "zoned"},
		"keybanks go from 1 to 1":              {"standard", "zoned"},
		"takes no personality":                 {"standard", "console"},
		"would go out unencrypted":             {"101, voice: private", "101, voice: digital"},
		"from a protected zone":                {"- name: Patrol", "- protected: true\n    name: Patrol"},
		"each radio's record":                  {"profile:", "user_password: 12345678\nprofile:"},
		"is given twice":                       {"profile:", "name: x\nprofile:"},
	} {
		if got := strings.Join(lines(county(t, edits...).Check(nil)), "\n"); !strings.Contains(got, want) {
			t.Errorf("%q is not in:\n%s", want, got)
		}
	}
	Equal(t, []string{
		`line 9: warning: keybank 1: key "Old" for SLN 1 is retired or compromised; generate a new one`,
		`line 9: warning: keybank 1: the vault has no key for SLN 2; generate or import one`,
		`line 12: warning: keybank 2: key "Fire" is DES, which can be broken; move to AES-256 where the radios allow`,
	}, lines(county(t).Check([]personality.VaultKey{
		{Name: "Old", SLN: 1, Algorithm: p25.AES256},
		{Name: "Fire", SLN: 3, Algorithm: p25.DES, Usable: true},
	})))
}

func TestEncodingsReadAlike(t *testing.T) {
	text := bytes.ReplaceAll(Read(t, "personalities/county.yaml"), []byte("\n"), []byte("\r\n"))
	for _, data := range [][]byte{
		text, append([]byte("\uFEFF"), text...),
		Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(text))(t),
		Must(unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().Bytes(text))(t),
	} {
		Equal(t, county(t).Personality, Must(personality.Parse(data))(t).Personality)
	}
}

func TestSavingKeepsComments(t *testing.T) {
	d := county(t,
		"format", "# Agreed in May\nformat",
		"voice: digital}", "voice: digital}  # the crews",
		"  - name: Direct", "  # no tower\n  - name: Direct")
	slices.Reverse(d.Systems[0].Groups)
	d.Systems[0].Groups[0].ID = 302
	d.Keybanks[0].Keys = []p25.SLN{1, 2, 9}
	saved := string(Must(d.YAML())(t))
	for _, want := range []string{
		"# Agreed in May\nformat",
		"id: 302, voice: digital} # the crews",
		"# no tower\n  - name: Direct",
		"[1, 2, 9] # SLNs: index 1",
	} {
		if !strings.Contains(saved, want) {
			t.Errorf("%q is not in:\n%s", want, saved)
		}
	}
}

func TestSavingDropsAClearedFieldThatWasZero(t *testing.T) {
	d := county(t, "profile:", "hang_time: 0\ntamper: false\nprofile:", "tx: 155.7525", "tx: 155.7525, nac: 0")
	d.HangTime = nil
	d.Tamper = ""
	d.Systems[1].Channels[0].NAC = nil
	Equal(t, county(t).Personality, Must(personality.Parse(Must(d.YAML())(t)))(t).Personality)
}

func TestDiff(t *testing.T) {
	for _, c := range []struct {
		edits []string
		want  []personality.Change
	}{
		{},
		{
			edits: []string{"101, voice: private, privacy: forced", "101, voice: private, privacy: selectable"},
			want:  []personality.Change{{Place: "County/Dispatch", What: "secure (forced private) → selectable", Weakens: true}},
		},
		{
			edits: []string{"selectable, key: 2", "forced, key: 2", "162.55", "162.4"},
			want: []personality.Change{
				{Place: "County/Narcotics", What: "selectable → secure (forced private)"},
				{Place: "Direct/Weather", What: "rx 162.55 → 162.4"},
			},
		},
		{
			edits: []string{
				"Duty officer, id: 70001, voice: private, privacy: forced, key: 1", "Desk, id: 70001, voice: digital",
			},
			want: []personality.Change{
				{Place: "County/Desk", What: "renamed from County/Duty officer"},
				{Place: "County/Desk", What: "secure (forced private) → digital, clear", Weakens: true},
			},
		},
		{
			edits: []string{"Duty officer", "Desk"},
			want:  []personality.Change{{Place: "County/Desk", What: "renamed from County/Duty officer"}},
		},
		{
			edits: []string{"profile:", "hang_time: 0\nprofile:"},
			want:  []personality.Change{{Place: "Radio", What: "hang time 3 (the default) → 0", Weakens: true}},
		},
	} {
		Equal(t, c.want, personality.Diff(county(t).Personality, county(t, c.edits...).Personality))
	}
	for _, edits := range [][]string{
		{"id: 70001", "id: 70009"}, {"tx: 155.7525", "tx: 158.7375"},
		{"profile:", "hang_time: 1\nprofile:"}, {"profile:", "single_key: on\nprofile:"},
	} {
		changes := personality.Diff(county(t).Personality, county(t, edits...).Personality)
		if !slices.ContainsFunc(changes, func(c personality.Change) bool { return c.Weakens }) {
			t.Errorf("%q weakens nothing: %v", edits, changes)
		}
	}
	closed := county(t, "profile:", "fill_port: off\nprofile:").Personality
	opened := personality.Change{Place: "Radio", What: "fill port off → open (the default)", Weakens: true}
	Equal(t, []personality.Change{opened}, personality.Diff(closed, county(t).Personality))
}

func TestExamplesAreValidAndMatchTheSchema(t *testing.T) {
	published := filepath.Join(Root(), "docs", "personality.schema.json")
	Equal(t, string(Must(personality.Schema())(t)), string(Must(os.ReadFile(published))(t)))
	schema := Must(jsonschema.NewCompiler().Compile(published))(t)
	validate := func(text []byte) error {
		var value any
		OK(t, yaml.Unmarshal(text, &value))
		return schema.Validate(Must(jsonschema.UnmarshalJSON(bytes.NewReader(Must(json.Marshal(value))(t))))(t))
	}
	for _, name := range profile.Names() {
		if Must(profile.Lookup(name))(t).Personality {
			text := Must(os.ReadFile(filepath.Join(Root(), "examples", string(name)+".yaml")))(t)
			d := Must(personality.Parse(text))(t)
			OK(t, d.Check(nil).Err())
			OK(t, validate(text))
			Equal(t, name, d.Profile)
			ErrorHas(t, validate(append(text, "colour: red\n"...)), "colour")
		}
	}
}

func large(entries int) []byte {
	text := bytes.NewBufferString("format: 1\nname: Large\nprofile: standard\nbands: [vhf]\n" +
		"systems:\n- name: S\n  type: conventional\n  channels:\n")
	for i := range entries {
		fmt.Fprintf(text, "  - {name: C%d, rx: 15%d.%04d, voice: clear}\n", i, i%10, i/10)
	}
	return text.Bytes()
}

func TestLimits(t *testing.T) {
	full := Must(personality.Parse(large(model.MaxEntries)))(t)
	OK(t, full.Check(nil).Err())
	Must(image.Encode(full.Personality))(t)
	ErrorHas(t, Must(personality.Parse(large(model.MaxEntries+1)))(t).Check(nil).Err(), "the limit is 10000")
	anchors := "a: &a [" + strings.Repeat("1,", 2000) + "]\nb: &b {keys: *a}\n"
	_, err := personality.Parse([]byte(anchors + "keybanks: [" + strings.Repeat("*b,", 2000) + "]"))
	ErrorHas(t, err, "more values than the limit")
}

func TestAliasesAndFaultsAreBounded(t *testing.T) {
	repeated := func(nameLength, times int) []byte {
		name := strings.Repeat("x", nameLength)
		return []byte("name: &n " + name + "\nzones: [{name: z, members: [" + strings.Repeat("*n,", times) + "]}]")
	}
	for want, text := range map[string][]byte{
		"line 1: a value is over the limit": repeated(100_000, 9000),
		"aliases repeat values":             repeated(400, 20_000),
		"more values than the limit":        []byte("bands: [" + strings.Repeat("a,", 1_000_000) + "]"),
		"more faults than the limit":        []byte("zones: [" + strings.Repeat("a,", 20_000) + "]"),
	} {
		_, err := personality.Parse(text)
		ErrorHas(t, err, want)
	}
	findings := Must(personality.Parse(repeated(10, 5000)))(t).Check(nil)
	Equal(t, 1001, len(findings))
	ErrorHas(t, findings.Err(), "more findings")
}

func TestAKeyIsNotQuotedAsAField(t *testing.T) {
	d := Must(personality.Parse([]byte("B3DAA897D934CEDA: 1\nhang_time: A1B2C3D4E5\n")))(t)
	said := string(Must(json.Marshal(d.Check(nil)))(t))
	Equal(t, false, strings.Contains(said, "B3DA") || strings.Contains(said, "A1B2"))
}

func BenchmarkCheck(b *testing.B) {
	for _, entries := range []int{5000, 50_000} {
		text := large(entries)
		b.Run(fmt.Sprint(entries), func(b *testing.B) {
			for b.Loop() {
				Must(personality.Parse(text))(b).Check(nil)
			}
		})
	}
}

func FuzzYAML(f *testing.F) {
	f.Add(Read(f, "personalities/county.yaml"))
	f.Fuzz(func(t *testing.T, text []byte) {
		if d, err := personality.Parse(text); err == nil && d.Check(nil).Err() == nil {
			Equal(t, d.Personality, Must(personality.Parse(Must(d.YAML())(t)))(t).Personality)
		}
	})
}

func FuzzImage(f *testing.F) {
	f.Add(Must(json.Marshal(county(f).Personality))(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		// A stored DEFLATE block and a good CRC let the fuzzer reach the JSON.
		data = data[:min(len(data), 0xFFFF)]
		low, high := byte(len(data)), byte(len(data)>>8)
		framed := wire.Append32([]byte("KWPI\x00\x01"), 5+len(data))
		framed = append(framed, 1, low, high, ^low, ^high)
		framed = append(framed, data...)
		for _, encoded := range [][]byte{data, wire.Append32(framed, crc32.ChecksumIEEE(framed))} {
			if p, err := image.Decode(encoded); err == nil && p.Check().Err() == nil {
				Equal(t, p, Must(image.Decode(Must(image.Encode(p))(t)))(t))
			}
		}
	})
}
