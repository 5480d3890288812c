package builds_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"keywright/app/station/internal/rules/builds"
	"keywright/firmware"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/internal/version"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/store"
)

func info(version firmware.Version, image string) store.PackageInfo {
	counter, _ := version.Counter()
	return store.PackageInfo{Hash: firmware.Hash(string(version) + image), Manifest: firmware.Manifest{
		Profile:  profile.Standard,
		Version:  version,
		Counter:  counter,
		Elements: []firmware.Element{{Hash: firmware.Hash(image)}},
	}}
}

func withCounter(p store.PackageInfo, counter firmware.Counter) store.PackageInfo {
	p.Counter = counter
	p.Hash += "+"
	return p
}

func build(p store.PackageInfo) store.Build { return store.Build{Version: p.Version, Package: p.Hash} }

var (
	good     = info("1.2.0", "good")
	crashing = info("1.3.0", "crashing")
)

func hasWords(t *testing.T, want, got string) {
	t.Helper()
	if !strings.Contains(got, want) || want == "" && got != "" {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestDoubts(t *testing.T) {
	for name, c := range map[string]struct {
		signed store.PackageInfo
		want   string
	}{
		"the next version":     {signed: info("1.3.0", "next")},
		"the next major":       {signed: info("2.0.0", "next")},
		"the same again":       {signed: good},
		"a slip in the major":  {signed: info("130.0.0", "next"), want: "far above the last, 1002000"},
		"a slip in the minor":  {signed: info("1.30.0", "next"), want: "far above"},
		"a huge counter":       {signed: withCounter(info("1.3.0", "next"), 1<<40), want: "far above"},
		"a counter of its own": {signed: withCounter(info("1.3.0", "next"), 1003001), want: "would give 1003000"},
		"a version reused":     {signed: info("1.2.0", "mended"), want: "already another image"},
	} {
		t.Run(name, func(t *testing.T) {
			hasWords(t, c.want, strings.Join(builds.Library{good}.Doubts(c.signed.Manifest), "; "))
		})
	}
}

func TestDifference(t *testing.T) {
	for name, c := range map[string]struct {
		library builds.Library
		radio   store.Radio
		want    string
	}{
		"code that calls itself otherwise": {
			library: builds.Library{good},
			radio:   store.Radio{Seen: store.Sighting{Firmware: "0.1.0", Package: good.Hash}},
		},
		"a rollback's copy": {
			library: builds.Library{good},
			radio: store.Radio{
				Pushed: good.Version, PushedPackage: good.Hash, Updates: store.Updates{Copy: "copy"},
				Seen: store.Sighting{Firmware: "1.2.0", Package: "copy"},
			},
		},
		"the same image under another counter": {
			library: builds.Library{good, withCounter(good, 5)},
			radio:   store.Radio{Seen: store.Sighting{Package: good.Hash}},
		},
		"a package that the library has lost": {
			radio: store.Radio{Seen: store.Sighting{Firmware: "1.2.0", Package: good.Hash}},
		},
		"a corrected image": {
			library: builds.Library{good, info("1.2.0", "mended")},
			radio:   store.Radio{Seen: store.Sighting{Firmware: "1.2.0", Package: good.Hash}},
			want:    "should run package 1.2.0mended",
		},
		"another version that claims to be it": {
			library: builds.Library{good, crashing},
			radio:   store.Radio{Seen: store.Sighting{Firmware: "1.2.0", Package: crashing.Hash}},
			want:    "is 1.3.0, and should be 1.2.0",
		},
	} {
		t.Run(name, func(t *testing.T) {
			c.radio.Profile = profile.Standard
			hasWords(t, c.want, c.library.Difference(c.radio, "1.2.0"))
		})
	}
}

func TestSettle(t *testing.T) {
	sent := store.Sending{Build: build(crashing), As: crashing.Hash, Counter: crashing.Counter, Before: good.Counter}
	for name, c := range map[string]struct {
		status  native.Status
		current store.PackageInfo
		want    store.Updates
	}{
		"confirmed": {
			status:  native.Status{Firmware: native.Firmware{Package: string(crashing.Hash)}},
			current: crashing,
			want:    store.Updates{Former: build(good)},
		},
		"still on trial": {
			status:  native.Status{Firmware: native.Firmware{Package: string(crashing.Hash), Trial: true}},
			current: good,
			want:    store.Updates{Sent: &sent},
		},
		"never delivered": {
			status: native.Status{Firmware: native.Firmware{Package: string(good.Hash)}}, current: good,
		},
		"failed its trial": {
			status:  native.Status{Firmware: native.Firmware{Package: string(good.Hash), RolledBack: true}},
			current: good,
			want:    store.Updates{SetAside: []store.Build{build(crashing)}},
		},
		"confirmed, and then kept stopping": {
			status: native.Status{
				State:    native.UpdateOnly,
				Firmware: native.Firmware{Counter: uint64(crashing.Counter)},
				Faults:   []native.Fault{{Code: native.FirmwareFault, Detail: "the firmware keeps stopping"}},
			},
			current: crashing,
			want:    store.Updates{Former: build(good), SetAside: []store.Build{build(crashing)}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := store.Radio{Pushed: good.Version, PushedPackage: good.Hash, Updates: store.Updates{Sent: &sent}}
			builds.Settle(&r, c.status)
			Equal(t, build(c.current), builds.Current(r))
			Equal(t, c.want, r.Updates)
		})
	}
}

func TestLastGood(t *testing.T) {
	older := info("1.1.0", "older")
	library := builds.Library{older, good, crashing, info("1.4.0", "later")}
	for name, c := range map[string]struct {
		updates store.Updates
		want    firmware.Hash
	}{
		"what it ran before": {updates: store.Updates{Former: build(older)}, want: older.Hash},
		"the next below":     {want: good.Hash},
		"none set aside":     {updates: store.Updates{SetAside: []store.Build{{Version: "1.2.0"}}}, want: older.Hash},
		"nothing left":       {updates: store.Updates{SetAside: []store.Build{build(good), build(older)}}},
	} {
		t.Run(name, func(t *testing.T) {
			got, found := library.LastGood(store.Radio{Profile: profile.Standard, Pushed: "1.3.0", Updates: c.updates})
			Equal(t, c.want, got.Hash)
			Equal(t, c.want != "", found)
		})
	}
}

// program builds a small Keywright program for this computer.
func program(t *testing.T, flags ...string) []byte {
	path := filepath.Join(t.TempDir(), "program")
	args := slices.Concat([]string{"build", "-buildvcs=false", "-o", path}, flags, []string{"./testdata/version"})
	OK(t, exec.Command("go", args...).Run())
	return Must(os.ReadFile(path))(t)
}

func TestWarnings(t *testing.T) {
	warnings := func(version firmware.Version, image []byte) string {
		return strings.Join(builds.Warnings(firmware.Release{Version: version, Control: image}), "; ")
	}
	p := Must(firmware.Sign(secret.Random(55), firmware.Release{Version: "1.0.0", Control: []byte("code")}))(t)
	hasWords(t, "", warnings("1.0.0", []byte("any bytes")))
	hasWords(t, "", warnings("1.0.0", make([]byte, 4096)))
	hasWords(t, "itself a firmware package", warnings("1.0.0", p.Append(nil)))
	hasWords(t, "older than the factory image", warnings("0.0.9", []byte("code")))

	const linked = "-ldflags=-s -w -X keywright/internal/version.Number=11.3.0"
	for _, image := range [][]byte{program(t, linked), program(t, linked, "-trimpath")} {
		hasWords(t, "another kind of computer", warnings("11.3.0", image))
		Equal(t, 1, len(builds.Warnings(firmware.Release{Version: "11.3.0", Control: image})))
		hasWords(t, "not built as version 1.3.0", warnings("1.3.0", image))
	}
	plain := firmware.Release{Version: firmware.Version(version.Number), Control: program(t)}
	hasWords(t, "another kind of computer", warnings(plain.Version, plain.Control))
	Equal(t, 1, len(builds.Warnings(plain)))
}
