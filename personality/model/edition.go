package model

import "fmt"

// Edition counts the additions to the model that firmware knows. A radio refuses a personality
// that has a field of a later edition than its own.
type Edition int

// The editions.
const (
	// FirstEdition is that of releases 0.1.0 and 0.2.0.
	FirstEdition Edition = 0
	// LatestEdition adds a system's WACN and ID, receive-only groups, a channel's talkgroup, and scan lists.
	LatestEdition Edition = 1
)

// Omission is something that a radio's firmware does not know, and so does not get.
type Omission struct {
	Place, What string
	// Restricts is set where the radio can do more without it.
	Restricts bool
}

func (o Omission) String() string { return o.Place + ": " + o.What }

// For returns the personality as firmware of an edition takes it, and what that leaves out.
func (p *Personality) For(edition Edition) (_ *Personality, omitted []Omission) {
	if edition >= LatestEdition {
		return p, nil
	}
	p = p.Clone()
	omit := func(place string, restricts bool, format string, args ...any) {
		omitted = append(omitted, Omission{Place: place, What: fmt.Sprintf(format, args...), Restricts: restricts})
	}
	for i := range p.Systems {
		s := &p.Systems[i]
		if s.WACN != 0 || s.ID != 0 {
			omit(s.Name, false, "the radio does not get its WACN and system ID")
			s.WACN = 0
			s.ID = 0
		}
		for j, group := range s.Groups {
			if group.ReceiveOnly {
				omit(s.Name+"/"+group.Name, true, "it is receive-only, and the radio can transmit on it")
				s.Groups[j].ReceiveOnly = false
			}
		}
		for j, channel := range s.Channels {
			if channel.Talkgroup != 0 {
				omit(s.Name+"/"+channel.Name, true, "the radio does not keep to talkgroup %d, and radios that do "+
					"will not hear it", channel.Talkgroup)
				s.Channels[j].Talkgroup = 0
			}
		}
	}
	for _, list := range p.ScanLists {
		omit("Scan list "+list.Name, false, "the radio does not get it")
	}
	p.ScanLists = nil
	for i := range p.Zones {
		p.Zones[i].ScanList = ""
	}
	return p, omitted
}
