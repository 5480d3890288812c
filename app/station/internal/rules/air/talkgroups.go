package air

import (
	"maps"

	"keywright/internal/airlog"
	"keywright/personality/model"
	"keywright/serialproto/p25"
)

// Talkgroups has the privacy of each talkgroup of some personalities.
type Talkgroups map[p25.TalkgroupID]model.Privacy

// NotPrivate is for a talkgroup that is meant to be clear.
const NotPrivate model.Privacy = "none"

// TalkgroupsOf leaves out the systems that are known not to be the recorded one.
func TalkgroupsOf(p *model.Personality, recorded airlog.Network) Talkgroups {
	groups, channels := Talkgroups{}, Talkgroups{}
	for e := range p.Entries() {
		network := airlog.Network{WACN: uint32(e.System.WACN), System: uint16(e.System.ID)}
		id := e.Talkgroup()
		switch {
		case id == 0, network.IsKnown() && recorded.IsKnown() && network != recorded:
		case e.Channel == nil:
			groups.add(id, privacyOf(e))
		case channels[id] == "" || channels[id] == privacyOf(e):
			channels[id] = privacyOf(e)
		default:
			channels[id] = model.Selectable // channels often share a talkgroup, and a call does not name its channel
		}
	}
	maps.Copy(channels, groups)
	return channels
}

func privacyOf(e model.Entry) model.Privacy {
	switch {
	case e.Voice != model.Private:
		return NotPrivate
	case e.Privacy == model.Selectable:
		return model.Selectable
	}
	return model.Forced
}

// Add takes in others. Where one ID is there twice, the stricter stands.
func (t Talkgroups) Add(others Talkgroups) {
	for id, privacy := range others {
		t.add(id, privacy)
	}
}

func (t Talkgroups) add(id p25.TalkgroupID, privacy model.Privacy) {
	if t[id] == "" || t[id] == NotPrivate || privacy == model.Forced {
		t[id] = privacy
	}
}
