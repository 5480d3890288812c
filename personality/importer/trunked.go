package importer

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"keywright/internal/column"
	"keywright/internal/remark"
	"keywright/personality/model"
	"keywright/serialproto/p25"
)

var errGroupMode = errors.New("it must be A, D, T or M, with E after it for forced private or e for selectable")

// readAddressed reads the mode of a talkgroup or an individual. It is unsaid where the file has no column for it.
func (j *job) readAddressed(row column.Row) (c call, isSaid bool, err error) {
	s, known := parseSignal(row.Text(column.Mode))
	// An empty mode could hide an E, unless another column gives the privacy.
	isMissing := row.Has(column.Mode) && row.Text(column.Mode) == "" && row.Text(column.Privacy) == ""
	if !known || isMissing {
		return c, false, row.Fault(column.Mode, errGroupMode)
	}
	s.voice = cmp.Or(s.voice, model.Digital)
	c, err = j.readCall(row, s)
	return c, row.Has(column.Mode, column.Privacy) || c.Voice == model.Private, err
}

func (j *job) talkgroupRow(row column.Row) error {
	// In a list of contacts, a private call is one to a single radio. It says nothing of encryption.
	switch kind := strings.TrimSuffix(squash(row.Text(column.CallType)), "call"); kind {
	case "", "group", "talkgroup":
	case "private", "individual", "unit":
		return j.addIndividualRow(row, column.Talkgroup)
	default:
		return j.skipOrFail(row.Place(), row.Text(column.Name), skipf("its call type is %s, and only talkgroups and "+
			"single radios can be called", quoted(row.Text(column.CallType))))
	}
	id, err := row.Int(column.Talkgroup, 1, 0xFFFF)
	if err != nil {
		return err
	}
	c, isSaid, err := j.readAddressed(row)
	if err != nil {
		return err
	}
	return j.addGroup(addressed{
		at:     row.Place(),
		name:   cmp.Or(row.Text(column.Name), row.Text(column.Description)),
		id:     id,
		call:   c,
		isSaid: isSaid,
		zone:   row.Text(column.Zone),
	})
}

func (j *job) individualRow(row column.Row) error { return j.addIndividualRow(row, column.UnitID) }

func (j *job) addIndividualRow(row column.Row, from column.Meaning) error {
	id, err := row.Int(from, 1, int(model.MaxUnitID))
	if err != nil {
		return err
	}
	c, isSaid, err := j.readAddressed(row)
	if err != nil {
		return err
	}
	name := cmp.Or(row.Text(column.Name), row.Text(column.Description))
	return j.addIndividual(addressed{at: row.Place(), name: name, id: id, call: c, isSaid: isSaid})
}

// addressed is a talkgroup or an individual, as a file gives it.
type addressed struct {
	at         remark.Place
	name, zone string
	id         int
	call
	// isSaid is clear where the mode is only assumed.
	isSaid bool
}

func (j *job) addGroup(a addressed) error {
	a.name = cmp.Or(a.name, fmt.Sprint("Group ", a.id))
	id := p25.TalkgroupID(a.id)
	if i, repeated := j.groups[id]; repeated {
		kept := j.system.Groups[i]
		return j.repeat(a, kept.Name, kept.Mode, i < len(j.before.Groups))
	}
	mode, err := j.key(a.at, a.call)
	if err != nil {
		return err
	}
	group := model.Group{Name: j.name(a.at, a.name, &j.names), ID: id, Mode: mode}
	j.groups[id] = len(j.system.Groups)
	j.system.Groups = append(j.system.Groups, group)
	j.addToZone(a.at, a.zone, j.ref(group.Name), false)
	return nil
}

func (j *job) addIndividual(a addressed) error {
	a.name = cmp.Or(a.name, fmt.Sprint("Unit ", a.id))
	id := p25.UnitID(a.id)
	if i, repeated := j.units[id]; repeated {
		kept := j.system.Individuals[i]
		return j.repeat(a, kept.Name, kept.Mode, i < len(j.before.Individuals))
	}
	if !a.isSaid {
		// A name for a unit must not take it out of the system's private default.
		defaults := model.System{DefaultVoice: j.system.DefaultVoice, DefaultKey: j.system.DefaultKey}
		a.Mode = defaults.Individual(id).Mode
	}
	mode, err := j.key(a.at, a.call)
	if err != nil {
		return err
	}
	unit := model.Individual{Name: j.name(a.at, a.name, &j.names), ID: id, Mode: mode}
	j.units[id] = len(j.system.Individuals)
	j.system.Individuals = append(j.system.Individuals, unit)
	return nil
}

// repeat counts or skips an ID that the system had before, or that the file has twice. Two modes for one are a fault.
func (j *job) repeat(a addressed, name string, mode model.Mode, wasThere bool) error {
	differs := a.isSaid && (mode.Voice != a.Voice || mode.Privacy != a.Privacy)
	switch {
	case !wasThere && differs:
		return a.at.Faultf(remark.Conflict, "ID %d is also %q, in another mode; remove the wrong row", a.id, name)
	case !wasThere:
		j.addToZone(a.at, a.zone, j.ref(name), false)
		return j.skipOrFail(a.at, a.name, skipf("ID %d is already %q", a.id, name))
	case differs:
		j.note(a.at, remark.Conflict, "ID %d is already %q, and stays %s, though this row says %s",
			a.id, name, mode.Words(), a.Mode.Words())
	}
	j.Present++
	return nil
}
