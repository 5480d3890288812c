package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"keywright/internal/column"
	"keywright/internal/remark"
	"keywright/personality/model"
)

type siteID struct {
	rfss uint8
	id   uint16
}

func (j *job) siteRow(row column.Row) error {
	site, err := j.readSite(row)
	if err != nil {
		return err
	}
	id := siteID{rfss: site.RFSS, id: site.ID}
	switch i, repeated := j.sites[id]; {
	case repeated && i >= len(j.before.Sites):
		err = skipf("RFSS %d site %d is listed twice", site.RFSS, site.ID)
	case repeated:
		j.Present++
	case len(site.ControlChannels)+len(site.VoiceChannels) == 0:
		err = skipf("it has no frequency in the personality's bands")
	default:
		site.Name = j.name(row.Place(), site.Name, &j.siteNames)
		j.sites[id] = len(j.system.Sites)
		j.system.Sites = append(j.system.Sites, site)
	}
	return j.skipOrFail(row.Place(), site.Name, err)
}

func (j *job) readSite(row column.Row) (site model.Site, err error) {
	id, err := row.Int(column.Site, 0, 0xFFFF)
	if err != nil {
		return site, err
	}
	site.ID = uint16(id)
	site.Name = cmp.Or(row.Text(column.Name), row.Text(column.Description), fmt.Sprint("Site ", id))
	if row.Text(column.RFSS) != "" {
		rfss, err := row.Int(column.RFSS, 0, 0xFF)
		if err != nil {
			return site, err
		}
		site.RFSS = uint8(rfss)
	}
	site.NAC, err = readNAC(row, column.NAC)
	if err != nil {
		return site, err
	}
	return site, j.siteFrequencies(row, &site)
}

func (j *job) siteFrequencies(row column.Row, site *model.Site) error {
	cells := strings.Fields(strings.Join(row.All(column.Frequencies), " "))
	cells = slices.DeleteFunc(cells, func(cell string) bool { return strings.EqualFold(cell, "MHz") })
	if len(cells) > maxList {
		return row.Fault(column.Frequencies, fmt.Errorf("it has more than the limit of %d", maxList))
	}
	for _, cell := range cells {
		cell = strings.TrimRight(cell, ",;")
		// RadioReference marks an alternate control channel with a.
		number := strings.TrimRight(cell, "cCaA")
		switch h, err := model.ParseMHz(number); {
		case err != nil:
			return row.Fault(column.Frequencies, fmt.Errorf("%s: %w", quoted(cell), err))
		case !j.p.Covers(h):
			j.note(row.Place(), remark.Unsupported, "%v MHz is outside the personality's bands, and was left out", h)
		case number != cell:
			site.ControlChannels = append(site.ControlChannels, h)
		default:
			site.VoiceChannels = append(site.VoiceChannels, h)
		}
	}
	return nil
}
