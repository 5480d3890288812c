// Package sharing decides what saving one personality does to the others that share its systems.
//
// A shared system has one name and one content in the whole vault. Each revision holds it in full, so that
// what a radio or a file gets stands alone, and one save changes it in all of them.
package sharing

import (
	"fmt"
	"slices"
	"strings"

	"keywright/personality"
	"keywright/personality/image"
	"keywright/personality/model"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Request is a personality to save.
type Request struct {
	Document *personality.Document
	// Share names systems to share from now on. One that others share already is taken from them.
	Share []string
	// Unshare names those of which it keeps a copy of its own.
	Unshare []string
}

// Update is a personality as it is to be saved.
type Update struct {
	Document *personality.Document
	Shared   []string
	// Latest is its revision until now, and Old that revision's content. They are empty for a new one.
	Latest store.Revision
	Old    *model.Personality
}

// Plan is all that a save does.
type Plan struct {
	Own Update
	// Others are the personalities that change with it.
	Others []Update
	// Dropped names the shared systems that it no longer has.
	Dropped []string
	// NeedsConsent is set where the save does more than keep the personality as it was given.
	NeedsConsent bool
}

// Users names the personalities that share each system, given the latest revision of each.
func Users(latest []store.Revision) map[string][]string {
	users := map[string][]string{}
	for _, r := range latest {
		for _, system := range r.SharedSystems() {
			users[system] = append(users[system], r.Name)
		}
	}
	return users
}

// Save plans one, given the latest revision of each personality, oldest first. It changes neither argument.
func Save(latest []store.Revision, request Request) (plan Plan, err error) {
	others := slices.Clone(latest)
	isOwn := func(r store.Revision) bool { return strings.EqualFold(r.Name, request.Document.Name) }
	if i := slices.IndexFunc(latest, isOwn); i >= 0 {
		others = slices.Delete(others, i, i+1)
		plan.Own, err = open(latest[i])
		if err != nil {
			return plan, err
		}
	}
	document := *request.Document
	document.Personality = document.Clone()
	plan.Own.Document = &document

	names, err := plan.keep(request.Unshare, Users(others))
	if err != nil {
		return plan, err
	}
	for _, system := range request.Share {
		if err := plan.share(system, others); err != nil {
			return plan, err
		}
	}
	if err := document.Check(nil).Err(); err != nil {
		return plan, fmt.Errorf("the personality is not valid:\n%w", err)
	}
	for _, r := range others {
		if err := plan.follow(r, names); err != nil {
			return plan, err
		}
	}
	return plan, nil
}

func open(r store.Revision) (Update, error) {
	d, err := personality.Parse([]byte(r.YAML))
	if err != nil {
		return Update{}, fmt.Errorf("personality %q: %w", r.Name, err)
	}
	return Update{Document: d, Shared: r.SharedSystems(), Latest: r, Old: d.Clone()}, nil
}

// keep works out which systems stay shared, and maps the name of each to the one that it now has.
func (plan *Plan) keep(unshare []string, users map[string][]string) (map[string]string, error) {
	own := &plan.Own
	before := own.Shared
	for _, system := range unshare {
		if !slices.Contains(before, system) {
			return nil, fmt.Errorf("personality %q does not share a system %q", own.Document.Name, system)
		}
	}
	own.Shared = nil
	names := map[string]string{}
	for _, system := range before {
		switch now := nameNow(system, own.Old, own.Document.Personality); {
		case slices.Contains(unshare, system):
		case now == "":
			plan.Dropped = append(plan.Dropped, system)
			plan.NeedsConsent = plan.NeedsConsent || len(users[system]) > 0
		case now != system && len(users[now]) > 0:
			return nil, fmt.Errorf("another shared system is named %q; give %q another name", now, system)
		default:
			names[system] = now
			own.Shared = append(own.Shared, now)
		}
	}
	return names, nil
}

// nameNow finds a system in the next version of its personality, or returns "". One that is gone was
// renamed if a new system has one of its entries, by name and address.
func nameNow(system string, old, next *model.Personality) string {
	if next.System(system) != nil {
		return system
	}
	type identity struct {
		name  string
		group p25.TalkgroupID
		unit  p25.UnitID
		rx    model.Hertz
	}
	identify := func(e model.Entry) identity {
		if e.Channel != nil {
			return identity{name: e.Name, rx: e.Channel.RX}
		}
		return identity{name: e.Name, group: e.Group, unit: e.Unit}
	}
	had := map[identity]bool{}
	for e := range old.Entries() {
		if e.System.Name == system {
			had[identify(e)] = true
		}
	}
	for e := range next.Entries() {
		if had[identify(e)] && old.System(e.System.Name) == nil {
			return e.System.Name
		}
	}
	return ""
}

// share takes a system from the personality that last saved it, or else offers this one's.
func (plan *Plan) share(system string, others []store.Revision) error {
	own := &plan.Own
	if slices.Contains(own.Shared, system) {
		return nil
	}
	own.Shared = append(own.Shared, system)
	p := own.Document.Personality
	hasOwn := p.System(system) != nil
	for _, r := range slices.Backward(others) {
		if !slices.Contains(r.SharedSystems(), system) {
			continue
		}
		source, err := open(r)
		if err != nil {
			return err
		}
		before := image.Digest(p)
		err = personality.CopySystem(p, system, source.Old, system)
		plan.NeedsConsent = plan.NeedsConsent || hasOwn && image.Digest(p) != before
		return err
	}
	if !hasOwn {
		return fmt.Errorf("personality %q has no system %q, and none of that name is shared", p.Name, system)
	}
	return nil
}

// follow gives another personality the systems that it shares with the saved one.
func (plan *Plan) follow(r store.Revision, names map[string]string) error {
	if !slices.ContainsFunc(r.SharedSystems(), func(system string) bool { return names[system] != "" }) {
		return nil
	}
	other, err := open(r)
	if err != nil {
		return err
	}
	p := other.Document.Personality
	for i, system := range other.Shared {
		if names[system] == "" {
			continue
		}
		other.Shared[i] = names[system]
		if err := personality.CopySystem(p, system, plan.Own.Document.Personality, names[system]); err != nil {
			return err
		}
	}
	if image.Digest(p) == r.Digest {
		return nil
	}
	if err := p.Check().Err(); err != nil {
		return fmt.Errorf("personality %q shares a system that would not be valid there, so nothing was saved; "+
			"fix that personality first, or stop sharing:\n%w", r.Name, err)
	}
	plan.Others = append(plan.Others, other)
	plan.NeedsConsent = true
	return nil
}
