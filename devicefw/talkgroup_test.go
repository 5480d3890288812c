package devicefw_test

import (
	"testing"

	"keywright/devicefw"
	. "keywright/internal/testkit"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/p25"
)

func TestTalkgroupsOnChannelsAndReceiveOnlyGroups(t *testing.T) {
	digital := model.Mode{Voice: model.Digital}
	channel := func(name string, talkgroup p25.TalkgroupID) model.Channel {
		return model.Channel{Name: name, RX: 155 * model.MHz, TX: 155 * model.MHz, Mode: digital, Talkgroup: talkgroup}
	}
	p := model.New("P", profile.Standard)
	p.Systems = []model.System{{
		Name: "S", Type: model.Mixed, ControlChannels: []model.Hertz{851 * model.MHz},
		Groups:   []model.Group{{Name: "listen", ID: 5, Mode: digital, ReceiveOnly: true}},
		Channels: []model.Channel{channel("any", 0), channel("five", 5), channel("six", 6)},
	}}
	r := readyRig(t, profile.Standard)
	OK(t, r.program(p, 1))
	burst := Must(r.talkOn("S/five"))(t)
	Equal(t, 5, burst.Group)
	for ref, hears := range map[model.Ref]bool{"S/any": true, "S/five": true, "S/six": false, "S/listen": true} {
		OK(t, r.Select(ref))
		_, err := r.Receive(burst)
		Equal(t, hears, err == nil)
	}
	is(t, only(r.talkOn("S/listen")), devicefw.ErrReceiveOnly)
}
