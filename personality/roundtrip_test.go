package personality_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	. "keywright/internal/testkit"
	"keywright/personality"
	"keywright/personality/image"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

func pick[V any](t *rapid.T, options ...V) V { return rapid.SampledFrom(options).Draw(t, "") }

func some[V any](t *rapid.T, least int, item func(i int) V) (items []V) {
	for i := range rapid.IntRange(least, 3).Draw(t, "count") {
		items = append(items, item(i))
	}
	return items
}

// randomPersonality is valid, and its names are those that trip YAML up.
func randomPersonality(t *rapid.T) *model.Personality {
	taken := map[string]bool{}
	awkward := rapid.OneOf(
		rapid.SampledFrom([]string{"null", "no", "1e3", "007", "~", "- a", "a: b", "#1", "[x]", "*y", "2026-01-02"}),
		rapid.Just("zones:"),
		rapid.StringMatching(`[!-.0-~éñ警ж]([ -.0-~éñ警ж]{0,8}[!-.0-~])?`))
	name := func() string {
		n := awkward.Draw(t, "name")
		for taken[n] {
			n += "+"
		}
		taken[n] = true
		return n
	}
	hertz := func(int) model.Hertz { return model.Hertz(rapid.Int64Range(136e6, 174e6).Draw(t, "Hz")) }
	mode := func() model.Mode {
		return pick(t, model.Mode{Voice: model.Clear}, model.Mode{Voice: model.Digital},
			model.Mode{Voice: model.Private, Privacy: pick(t, model.Forced, model.Selectable), Key: 1})
	}
	nac := func() *model.NAC { return pick(t, nil, new(model.NAC(0)), new(model.MaxNAC)) }
	tone := func() model.Tone { return pick[model.Tone](t, "", "100.0", "67.0", "D023N", "D754I") }
	p := model.New(name(), profile.Standard)
	p.Settings = model.Settings{
		HangTime:     pick(t, nil, new(model.Seconds(0)), new(model.Seconds(9))),
		TimeoutTimer: pick(t, nil, new(model.Seconds(90))),
		SelectKey:    pick(t, true, false),
		EditChannels: pick(t, true, false),
		SideButtons:  some(t, 0, func(int) model.Button { return pick(t, model.PrivateButton, model.NoButton) }),
		FillPort:     pick(t, "", native.FillOff),
		Tamper:       pick(t, "", model.On, model.Off),
		Rekey:        pick(t, "", model.On),
		SingleKey:    pick(t, "", model.Off),
	}
	slns := some(t, 1, func(i int) p25.SLN { return p25.SLN(i + 1) })
	p.Keybanks = []model.Keybank{{Bank: 1, Name: name(), Keys: slns}}
	p.Systems = some(t, 1, func(int) model.System {
		return model.System{
			Name:            name(),
			Type:            model.Mixed,
			Keybank:         1,
			DefaultVoice:    pick(t, "", model.Clear),
			ControlChannels: some(t, 1, hertz),
			Sites: some(t, 0, func(i int) model.Site {
				return model.Site{Name: name(), ID: uint16(i), NAC: nac(), VoiceChannels: some(t, 0, hertz)}
			}),
			Groups: some(t, 1, func(i int) model.Group {
				return model.Group{Name: name(), ID: p25.TalkgroupID(i + 1), Mode: mode()}
			}),
			Individuals: some(t, 0, func(i int) model.Individual {
				return model.Individual{Name: name(), ID: p25.UnitID(i + 1), Mode: mode()}
			}),
			Channels: some(t, 0, func(int) model.Channel {
				return model.Channel{
					Name: name(), RX: hertz(0), TX: pick(t, 0, hertz(0)), Mode: mode(),
					TXTone: tone(), RXTone: tone(), NAC: nac(),
					Bandwidth: pick(t, "", model.Wide), Power: pick(t, "", model.Low),
				}
			}),
		}
	})
	p.Zones = some(t, 0, func(int) model.Zone {
		member := pick(t, slices.Collect(p.Entries())...)
		return model.Zone{Name: name(), Protected: pick(t, true, false), Members: []model.Ref{member.Ref()}}
	})
	return p
}

func TestPersonalitiesSurviveYAMLAndTheImage(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := randomPersonality(t)
		d := Must(personality.Parse(Must(personality.NewDocument(p).YAML())(t)))(t)
		OK(t, d.Check(nil).Err())
		encoded := Must(image.Encode(d.Personality))(t)
		Equal(t, p, Must(image.Decode(encoded))(t))

		encoded[rapid.IntRange(0, len(encoded)-1).Draw(t, "byte")] ^= 1
		_, err := image.Decode(encoded)
		ErrorHas(t, err, "damaged")

		// Saved over the first one's text, another must come back as itself.
		d.Personality = randomPersonality(t)
		Equal(t, d.Personality, Must(personality.Parse(Must(d.YAML())(t)))(t).Personality)
		same := image.Digest(p) == image.Digest(d.Personality)
		Equal(t, same, len(personality.Diff(p, d.Personality)) == 0)
	})
}
