package importer

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"keywright/internal/remark"
	"keywright/internal/text"
	"keywright/personality/model"
)

// channelID is a channel's name, or a part of it, and all that decides whom it reaches.
type channelID struct {
	name           string
	rx, tx         model.Hertz
	rxTone, txTone model.Tone
	nac            model.NAC
}

func idOf(c model.Channel, name string) channelID {
	nac := cmp.Or(c.NAC, new(model.DefaultNAC))
	return channelID{name: name, rx: c.RX, tx: c.TX, rxTone: c.RXTone, txTone: c.TXTone, nac: *nac}
}

// listing is all that a file says of a channel.
type listing struct {
	channelID
	call
	width model.Bandwidth
	power model.Power
}

// cutMark ends the stem of a name that may have been cut short.
const cutMark = "\x00"

// indexChannel files a channel under each name that an import may have made its own from.
func (j *job) indexChannel(c model.Channel) {
	stem, _, _ := strings.Cut(c.Name, " (")
	names := []string{c.Name, stem}
	if utf8.RuneCountInString(c.Name) >= j.limits.NameLength-1 {
		names = append(names, stem+cutMark, c.Name+cutMark)
	}
	isTwin := func(other model.Channel) bool { return other.Mode == c.Mode && other.Bandwidth == c.Bandwidth }
	for _, name := range names {
		id := idOf(c, name)
		if !slices.ContainsFunc(j.channels[id], isTwin) {
			j.channels[id] = append(j.channels[id], c)
		}
	}
}

// findExisting finds this channel in the system as it was, under this name or one made from it.
func (j *job) findExisting(c model.Channel) (model.Channel, bool) {
	name := text.OneLine(c.Name)
	names := []string{name}
	for length := j.limits.NameLength; length >= max(1, j.limits.NameLength-len(" (10000)")); length-- {
		names = append(names, text.Shorten(name, length)+cutMark)
	}
	for _, name := range names {
		for _, old := range j.channels[idOf(c, name)] {
			sameWidth := cmp.Or(old.Bandwidth, model.Narrow) == cmp.Or(c.Bandwidth, model.Narrow)
			// A channel that has been made private since must not get a clear twin.
			if old.Voice == model.Private || old.Voice == c.Voice && sameWidth {
				return old, true
			}
		}
	}
	return model.Channel{}, false
}

// addChannel returns the channel's name in the system. It is new if this file added it, now or in an earlier row.
func (j *job) addChannel(at remark.Place, channel model.Channel, c call) (name string, isNew bool, err error) {
	channel.Mode = c.Mode
	said := listing{channelID: idOf(channel, channel.Name), call: c, width: channel.Bandwidth, power: channel.Power}
	if name, repeated := j.listed[said]; repeated {
		j.note(at, remark.Conflict, "%s is listed again, and is one channel", quoted(channel.Name))
		return name, name != "", nil
	}
	if old, found := j.findExisting(channel); found {
		if old.Voice != c.Voice || old.Privacy != c.Privacy {
			j.note(at, remark.Conflict, "%q is already there, and stays %s, though this says %s",
				old.Name, old.Mode.Words(), c.Mode.Words())
		}
		j.Present++
		j.listed[said] = ""
		return old.Name, false, nil
	}
	channel.Mode, err = j.key(at, c)
	if err != nil {
		return "", false, err
	}
	channel.Name = j.name(at, channel.Name, &j.names)
	j.listed[said] = channel.Name
	j.system.Channels = append(j.system.Channels, channel)
	return channel.Name, true, nil
}
