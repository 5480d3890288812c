package importer

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"keywright/internal/table"
	"keywright/personality/model"
	"keywright/serialproto/p25"
)

var (
	decimal     = &table.Column{Name: "Decimal", Aliases: []string{"Dec", "TGID"}, Required: true}
	alphaTag    = &table.Column{Name: "Alpha Tag"}
	groupMode   = &table.Column{Name: "Mode", Required: true}
	description = &table.Column{Name: "Description"}

	talkgroupLayout = table.Layout{Columns: []*table.Column{decimal, alphaTag, groupMode, description}}

	// An OP25 list is an ID and a name, and perhaps a priority. Anything
	// wider may have a mode that must not be missed.
	op25Layout = table.Layout{Columns: []*table.Column{decimal, alphaTag}, Headerless: func(cells []string) bool {
		_, notID := table.ParseInt(cells[0], false)
		return notID == nil && len(cells) >= 2 && regexp.MustCompile(`^\d*$`).MatchString(strings.Join(cells[2:], ""))
	}}

	modeLetters = regexp.MustCompile(`^([ADTMadtm]?)([Ee]?)$`)
)

func parseMode(letters string) (model.Mode, error) {
	switch parts := modeLetters.FindStringSubmatch(letters); {
	case parts == nil || letters == "":
		return model.Mode{}, errors.New("it must be A, D, T or M, with E after it for forced private or e for selectable")
	case parts[2] == "E":
		return model.Mode{Voice: model.Private, Privacy: model.Forced}, nil
	case parts[2] == "e":
		return model.Mode{Voice: model.Private, Privacy: model.Selectable}, nil
	case strings.EqualFold(parts[1], "A"):
		return model.Mode{Voice: model.Clear}, nil
	}
	return model.Mode{Voice: model.Digital}, nil
}

func (j *job) talkgroup(row table.Row) error {
	id, err := row.Int(decimal, 1, 0xFFFF)
	if err != nil {
		return err
	}
	group := model.Group{ID: p25.TalkgroupID(id), Mode: model.Mode{Voice: model.Digital}}
	if row.Has(groupMode) {
		if group.Mode, err = parseMode(row.Text(groupMode)); err != nil {
			return row.Fault(groupMode, err)
		}
	}
	name := cmp.Or(row.Text(alphaTag), row.Text(description), fmt.Sprint("Group ", id))
	if i, repeated := j.groups[group.ID]; repeated {
		kept := j.system.Groups[i]
		differs := row.Has(groupMode) && (kept.Voice != group.Voice || kept.Privacy != group.Privacy)
		switch {
		case i >= len(j.before.Groups) && differs:
			return row.Fault(groupMode, fmt.Errorf("ID %d is also %q, in another mode; remove the wrong row", id, kept.Name))
		case i >= len(j.before.Groups):
			return j.skip(row, name, "ID %d is already %q", id, kept.Name)
		case differs:
			words := func(m model.Mode) string { return strings.TrimSpace(string(m.Voice) + " " + string(m.Privacy)) }
			j.note(row, "ID %d is already %q, and stays %s, though this row says %s", id, kept.Name, words(kept.Mode), words(group.Mode))
		}
		j.Present++
		return nil
	}
	if group.Name = j.name(row, name); group.Voice == model.Private {
		j.Private++
	}
	j.groups[group.ID] = len(j.system.Groups)
	j.system.Groups = append(j.system.Groups, group)
	return nil
}

var (
	rfss        = &table.Column{Name: "RFSS"}
	siteID      = &table.Column{Name: "Site Dec", Required: true}
	siteNAC     = &table.Column{Name: "Site NAC", Aliases: []string{"NAC"}}
	frequencies = &table.Column{Name: "Frequencies", Required: true, RunsOn: true}

	siteLayout = table.Layout{Columns: []*table.Column{rfss, siteID, siteNAC, description, frequencies}}
)

func (j *job) site(row table.Row) error {
	id, err := row.Int(siteID, 0, 0xFFFF)
	if err != nil {
		return err
	}
	site := model.Site{ID: uint16(id)}
	if row.Text(rfss) != "" {
		n, err := row.Int(rfss, 0, 0xFF)
		if site.RFSS = uint8(n); err != nil {
			return err
		}
	}
	if row.Text(siteNAC) != "" {
		n, err := table.ParseInt(row.Text(siteNAC), true)
		if err != nil || n > int(model.MaxNAC) {
			return row.Fault(siteNAC, errors.New("it must be three hex digits; a spreadsheet may have made a number of it"))
		}
		site.NAC = new(model.NAC(n))
	}
	name := cmp.Or(row.Text(description), fmt.Sprint("Site ", id))
	if err := j.siteFrequencies(row, &site); err != nil {
		return err
	}
	switch i := slices.IndexFunc(j.system.Sites, func(s model.Site) bool { return s.RFSS == site.RFSS && s.ID == site.ID }); {
	case i >= len(j.before.Sites):
		return j.skip(row, name, "RFSS %d site %d is listed twice", site.RFSS, site.ID)
	case i >= 0:
		j.Present++
	case len(site.ControlChannels)+len(site.VoiceChannels) == 0:
		return j.skip(row, name, "it has no frequency in the personality's bands")
	default:
		site.Name = j.name(row, name)
		j.system.Sites = append(j.system.Sites, site)
	}
	return nil
}

func (j *job) siteFrequencies(row table.Row, site *model.Site) error {
	for _, cell := range row.Unclaimed(frequencies) {
		if cell == "" {
			continue
		}
		// RadioReference marks an alternate control channel with a.
		number := strings.TrimRight(cell, "cCaA")
		switch h, err := model.ParseMHz(number); {
		case err != nil:
			return row.Fault(frequencies, fmt.Errorf("%q: %w", cell, err))
		case !j.p.Covers(h):
			j.note(row, "%v MHz is outside the personality's bands, and was left out", h)
		case number != cell:
			site.ControlChannels = append(site.ControlChannels, h)
		default:
			site.VoiceChannels = append(site.VoiceChannels, h)
		}
	}
	return nil
}
