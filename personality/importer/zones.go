package importer

import (
	"slices"

	"keywright/internal/remark"
	"keywright/internal/text"
	"keywright/personality/model"
	"keywright/personality/profile"
)

// zoneIndex knows where each of a file's zones is in the personality.
type zoneIndex struct {
	names text.Names
	// parts has the indexes of a zone, and of those into which it overflowed.
	parts map[string][]int
}

// ref names an entry of the system.
func (j *job) ref(entry string) model.Ref { return model.Ref(j.system.Name + "/" + entry) }

// addToZone puts an entry in the zone of that name, which it creates if need be.
func (j *job) addToZone(at remark.Place, wanted string, ref model.Ref, protected bool) {
	if wanted == "" {
		return
	}
	parts := j.zoneParts(wanted)
	for _, i := range parts {
		if slices.Contains(j.p.Zones[i].Members, ref) {
			return
		}
	}
	if len(parts) == 0 || len(j.p.Zones[parts[len(parts)-1]].Members) >= profile.ZoneSize {
		parts = append(parts, j.newZone(at, wanted, protected))
		j.zones.parts[wanted] = parts
	}
	zone := &j.p.Zones[parts[len(parts)-1]]
	zone.Members = append(zone.Members, ref)
}

func (j *job) zoneName(wanted string) string {
	return text.Shorten(text.OneLine(wanted), j.limits.NameLength)
}

func (j *job) zoneParts(wanted string) []int {
	if j.zones.parts == nil {
		j.zones.parts = map[string][]int{}
		for i, zone := range j.p.Zones {
			j.zones.names.Take(zone.Name)
			j.zones.parts[zone.Name] = []int{i}
		}
	}
	return j.zones.parts[wanted]
}

func (j *job) newZone(at remark.Place, wanted string, protected bool) (index int) {
	name := j.zoneName(wanted)
	if name == "" {
		name = "Zone"
	}
	zone := model.Zone{Name: j.zones.names.Distinct(name, j.limits.NameLength)}
	switch {
	case len(j.zones.parts[wanted]) > 0:
		j.note(at, remark.Altered, "zone %s is full at %d entries, and goes on as %q",
			quoted(wanted), profile.ZoneSize, zone.Name)
	case zone.Name != wanted:
		j.note(at, remark.Altered, "zone %s became %q", quoted(wanted), zone.Name)
	}
	zone.Protected = protected && j.limits.ZonePassword != profile.Absent
	if zone.Protected != protected {
		j.add(remark.Notef(remark.Altered, "zone %q is not protected, since the %s profile has no zone password",
			zone.Name, j.limits.Name))
	}
	j.p.Zones = append(j.p.Zones, zone)
	return len(j.p.Zones) - 1
}
