package builds

import (
	"fmt"
	"slices"

	"keywright/firmware"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/store"
)

// Newest returns the package that a version stands for.
func (l Library) Newest(version firmware.Version, kind profile.Name) (store.PackageInfo, bool) {
	return l.last(func(p store.PackageInfo) bool { return p.Version == version && p.Profile == kind })
}

func (l Library) byHash(hash firmware.Hash) (store.PackageInfo, bool) {
	return l.last(func(p store.PackageInfo) bool { return p.Hash == hash })
}

func (l Library) last(match func(store.PackageInfo) bool) (store.PackageInfo, bool) {
	for _, p := range slices.Backward(l) {
		if match(p) {
			return p, true
		}
	}
	return store.PackageInfo{}, false
}

// Current is the last build that the radio confirmed from this vault.
func Current(r store.Radio) store.Build {
	return store.Build{Version: r.Pushed, Package: r.PushedPackage}
}

func is(build store.Build, p store.PackageInfo) bool {
	if build.Package == "" {
		return build.Version == p.Version
	}
	return build.Package == p.Hash
}

// IsSetAside reports whether a package has failed this radio before.
func IsSetAside(r store.Radio, p store.PackageInfo) bool {
	return slices.ContainsFunc(r.Updates.SetAside, func(build store.Build) bool { return is(build, p) })
}

// Running is the build that the radio last reported. It goes by the package
// where it can, and only otherwise by what the code calls itself.
func (l Library) Running(r store.Radio) store.Build {
	seen := r.Seen.Package
	if seen != "" && (seen == r.PushedPackage || seen == r.Updates.Copy) {
		return Current(r)
	}
	if p, found := l.byHash(seen); found {
		return store.Build{Version: p.Version, Package: seen}
	}
	return store.Build{Version: r.Seen.Firmware, Package: seen}
}

// Difference says how a radio's firmware differs from a version, or is empty.
func (l Library) Difference(r store.Radio, version firmware.Version) string {
	running := l.Running(r)
	wanted, isAtHand := l.Newest(version, r.Profile)
	// Release 0.1.0 recorded what the code calls itself, which may be no package's version.
	isSameVersion := running.Version == version || !isAtHand && r.Seen.Firmware == version
	if !isSameVersion || r.Seen.State == native.UpdateOnly {
		return fmt.Sprintf("its firmware is %s, and should be %s", running.Version, version)
	}
	if !isAtHand || running.Package == "" {
		return ""
	}
	if p, found := l.byHash(running.Package); found && slices.Equal(p.Elements, wanted.Elements) {
		return ""
	}
	return fmt.Sprintf("it runs package %.16s of firmware %s, and should run package %.16s",
		running.Package, version, wanted.Hash)
}

// LastGood is what a radio goes back to: what it ran before, or else the
// library's latest version below the one that it has.
func (l Library) LastGood(r store.Radio) (best store.PackageInfo, found bool) {
	current := Current(r)
	if current.Version == "" {
		current = l.Running(r)
	}
	for _, p := range l {
		if p.Profile != r.Profile || is(current, p) || IsSetAside(r, p) {
			continue
		}
		if r.Updates.Former.Package == p.Hash {
			return p, true
		}
		counter := counterOf(p.Version)
		if counter < counterOf(current.Version) && counter >= counterOf(best.Version) {
			best = p
			found = true
		}
	}
	return best, found
}

// IsBack reports whether a package is no step forward for the radio.
func IsBack(r store.Radio, p store.PackageInfo) bool {
	return counterOf(p.Version) <= counterOf(r.Pushed) && !is(Current(r), p)
}

// Settle records what a radio's status shows of a push, and of firmware that
// its boot stage has set aside.
func Settle(r *store.Radio, status native.Status) {
	isUndecided := status.Trial || status.State == native.SelfTest
	if sent := r.Updates.Sent; sent != nil && !isUndecided {
		r.Updates.Sent = nil
		if hasConfirmed(status, *sent) {
			confirm(r, *sent)
		} else if status.RolledBack {
			setAside(r, sent.Build)
		}
	}
	if HasSetAside(status) {
		setAside(r, Current(*r))
	}
}

// hasConfirmed goes by the counter in update-only, where a radio names no package.
func hasConfirmed(status native.Status, sent store.Sending) bool {
	if status.State != native.UpdateOnly {
		return firmware.Hash(status.Package) == sent.As
	}
	return sent.Counter > sent.Before && firmware.Counter(status.Counter) == sent.Counter
}

// HasSetAside reports whether the factory image runs in place of firmware that is whole.
func HasSetAside(status native.Status) bool {
	return slices.ContainsFunc(status.Faults, func(f native.Fault) bool {
		return f.Code == native.FirmwareFault && (f.Detail == native.KeptStopping || f.Detail == native.Recalled)
	})
}

func confirm(r *store.Radio, sent store.Sending) {
	u := &r.Updates
	old := Current(*r)
	if sent.Abandons {
		setAside(r, old)
	}
	if old != sent.Build && !slices.Contains(u.SetAside, old) {
		u.Former = old
	}
	isMended := func(build store.Build) bool { return build == sent.Build }
	u.SetAside = slices.DeleteFunc(slices.Clone(u.SetAside), isMended)
	u.Copy = ""
	if sent.As != sent.Package {
		u.Copy = sent.As
	}
	r.Pushed = sent.Version
	r.PushedPackage = sent.Package
}

func setAside(r *store.Radio, build store.Build) {
	if build.Version != "" && !slices.Contains(r.Updates.SetAside, build) {
		r.Updates.SetAside = append(r.Updates.SetAside, build)
	}
}

// Concerns are the reasons to ask before a radio takes a package.
func (l Library) Concerns(r store.Radio, p store.PackageInfo) (concerns []string) {
	if IsSetAside(r, p) {
		concerns = append(concerns, "this package was set aside on this radio: it failed there, or was rolled back")
	}
	if jump := l.Jump(counterOf(l.Running(r).Version), p.Manifest); jump != "" {
		concerns = append(concerns, jump)
	}
	return concerns
}
