package importer

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"keywright/internal/text"
	"keywright/personality/model"
	"keywright/serialproto/p25"
)

// groupPair is a codeplug's talkgroup, and the plan's of that ID.
type groupPair struct {
	actual model.Entry
	// planned has no System where the plan lacks it.
	planned model.Entry
}

// pairGroups pairs by ID, but never across systems that a WACN or a system ID tells apart. Of several,
// it takes the one in the same system, or of the same name, or else the most private.
func (c Codeplug) pairGroups(plan *model.Personality) (pairs []groupPair) {
	byID := map[p25.TalkgroupID][]model.Entry{}
	for e := range plan.Entries() {
		byID[e.Group] = append(byID[e.Group], e)
	}
	for actual := range c.Entries() {
		if actual.Group == 0 {
			continue
		}
		likeness := func(e model.Entry) int {
			switch {
			case isSameSystem(*e.System, *actual.System):
				return 2
			case text.Fold(e.Name) == text.Fold(actual.Name):
				return 1
			}
			return 0
		}
		pair := groupPair{actual: actual}
		candidates := slices.DeleteFunc(slices.Clone(byID[actual.Group]), func(e model.Entry) bool {
			return isOtherSystem(*e.System, *actual.System)
		})
		if len(candidates) > 0 {
			pair.planned = slices.MaxFunc(candidates, func(a, b model.Entry) int {
				return cmp.Or(likeness(a)-likeness(b), privacyRank(a.Mode)-privacyRank(b.Mode))
			})
		}
		pairs = append(pairs, pair)
	}
	return pairs
}

func (c Codeplug) checkGroups(plan *model.Personality) (findings model.Findings) {
	for _, pair := range c.pairGroups(cmp.Or(plan, &model.Personality{})) {
		actual := pair.actual
		finding := model.Finding{Path: actual.Path, Place: string(actual.Ref())}
		switch want := pair.planned; {
		case privacyRank(actual.Mode) < privacyRank(want.Mode):
			finding.Problem = fmt.Sprintf("talkgroup %d is strapped %s, and the plan has %s as %s",
				actual.Group, strapping(actual.Mode), want.Ref(), want.Mode.Words())
			finding.Remedy = fmt.Sprintf("strap it %s in CPS", strapping(want.Mode))
		case actual.Voice != model.Private && plan == nil:
			finding.Warning = true
			finding.Problem = fmt.Sprintf("talkgroup %d is strapped Clear, so it is never encrypted", actual.Group)
			finding.Remedy = "compare the codeplug with your plan"
		default:
			continue
		}
		findings = append(findings, finding)
	}
	return findings
}

// groupsOver puts the codeplug's talkgroups in the place of the plan's in p, which is a copy of it. It
// returns the name that each of the plan's then has, which is empty for one that is gone.
func (c Codeplug) groupsOver(p, plan *model.Personality, systemNames *text.Names) map[model.Ref]model.Ref {
	pairs := c.pairGroups(plan)
	if len(pairs) == 0 {
		return nil // trunking was not exported
	}
	found := map[model.Ref]model.Entry{}
	homes := map[*model.System]string{}
	var unplanned []model.Entry
	for _, pair := range pairs {
		if pair.planned.System == nil || found[pair.planned.Ref()].System != nil {
			unplanned = append(unplanned, pair.actual)
			continue
		}
		found[pair.planned.Ref()] = pair.actual
		homes[pair.actual.System] = cmp.Or(homes[pair.actual.System], pair.planned.System.Name)
	}
	moved := map[model.Ref]model.Ref{}
	names := map[string]*text.Names{}
	for i := range p.Systems {
		names[p.Systems[i].Name] = replaceGroups(&p.Systems[i], found, moved)
	}
	for i := range c.Systems {
		actual := &c.Systems[i]
		if actual.Type == model.Conventional {
			continue
		}
		if same := slices.IndexFunc(plan.Systems, func(s model.System) bool { return isSameSystem(s, *actual) }); same >= 0 {
			homes[actual] = plan.Systems[same].Name
		}
		if homes[actual] == "" {
			homes[actual] = systemNames.Distinct(actual.Name, maxFieldLength)
			names[homes[actual]] = &text.Names{}
			p.Systems = append(p.Systems, model.System{Name: homes[actual], Type: model.Trunked})
		}
		replaceControlChannels(p.System(homes[actual]), *actual)
	}
	for _, e := range unplanned {
		home := p.System(homes[e.System])
		name := names[home.Name].Distinct(e.Name, maxFieldLength)
		home.Groups = append(home.Groups, model.Group{Name: name, ID: e.Group, Mode: e.Mode})
	}
	return moved
}

// replaceGroups gives a planned system's talkgroups the names and strapping that were found for them. A diff
// pairs by name first, so none gets the name of another. It returns the names that are taken.
func replaceGroups(s *model.System, found map[model.Ref]model.Entry, moved map[model.Ref]model.Ref) *text.Names {
	names := &text.Names{}
	for e := range (&model.Personality{Systems: []model.System{*s}}).Entries() {
		names.Take(e.Name)
	}
	var kept []model.Group
	for _, group := range s.Groups {
		planned := model.Ref(s.Name + "/" + group.Name)
		actual, isFound := found[planned]
		moved[planned] = ""
		if !isFound {
			continue
		}
		if names.Distinct(actual.Name, maxFieldLength) == actual.Name {
			group.Name = actual.Name
		}
		switch {
		case actual.Voice == model.Private && group.Voice == model.Private:
			group.Privacy = actual.Privacy
		case actual.Voice == model.Private || group.Voice == model.Private:
			group.Mode = actual.Mode
		}
		moved[planned] = model.Ref(s.Name + "/" + group.Name)
		kept = append(kept, group)
	}
	s.Groups = kept
	return names
}

// replaceControlChannels leaves the plan's where they are the same in another order, or by site.
func replaceControlChannels(planned *model.System, actual model.System) {
	if len(actual.ControlChannels) > 0 && !maps.Equal(controlChannels(*planned), controlChannels(actual)) {
		planned.ControlChannels = actual.ControlChannels
	}
}
