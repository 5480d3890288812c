package programming

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roster"
	"keywright/app/station/internal/visit"
	"keywright/internal/text"
	"keywright/serialproto/native"
	"keywright/serialproto/p25"
)

// Info is a radio's status, and what the vault knows it as.
type Info struct {
	native.Status
	Name string `json:"name"`
	// Owned says that the radio proved its identity, and knows this vault as
	// its owner. Otherwise Stranger says why not, and the rest is only its claim.
	Owned    bool   `json:"owned"`
	Stranger string `json:"not_owned_because,omitempty"`
	// Revision names its personality, where the vault has it.
	Revision string `json:"personality,omitempty"`

	// KeyFill is set on a key fill link. The radio then shows only its RSI and
	// the number of its keys; its serial number is its record's.
	KeyFill bool    `json:"key_fill,omitempty"`
	RSI     p25.RSI `json:"rsi,omitempty"`
	// KnownBy is what ties it to its record there: its RSI, its unit ID, or a name.
	KnownBy string `json:"known_by,omitempty"`
	// Unlisted says that it would not list its keys, so Keys counts nothing.
	Unlisted bool `json:"keys_unlisted,omitempty"`
}

// ReadInfo reads a radio's status, and changes nothing.
func ReadInfo(ctx context.Context, env base.Env, t visit.Target) (Info, error) {
	options := visit.Options{Role: visit.Anyone, Unattended: true, NeedsOneRecord: true}
	return visit.Get(ctx, env, t, options, func(v *visit.Visit) (Info, error) {
		if keyring.IsBarred(v.Record) {
			v.Tell(message.Warning, "%s is marked %s", v.Name(), v.Record.Status)
		}
		if v.Conn.Client == nil {
			return fillInfo(ctx, v)
		}
		info := Info{Status: v.Status, Name: v.Record.Name, Owned: v.Owned()}
		if !info.Owned {
			info.Stranger = env.Wording.Explain(v.Stranger)
			return info, nil
		}
		revisions, err := Revisions(env, "")
		info.Revision = audit.NewCatalog(revisions).Name(v.Status.Personality)
		return info, err
	})
}

func fillInfo(ctx context.Context, v *visit.Visit) (Info, error) {
	info := Info{KeyFill: true, Name: v.Record.Name, KnownBy: string(v.Basis()), Unlisted: true}
	info.Serial = v.Record.Serial
	info.Stranger = "a key fill link proves nothing of a radio"
	if shown := v.Shown(); shown.Listed {
		info.RSI = cmp.Or(shown.RSI(), roster.FactoryRSI)
	}
	if v.Conn.Session.Peer().KeyLoader {
		return info, nil
	}
	survey, err := v.Survey(ctx)
	info.Keys = len(survey.Listed())
	info.Unlisted = survey.Refused
	return info, err
}

// Fact is a label and its value.
type Fact struct{ Label, Value string }

// Facts words the status for an officer.
func (i Info) Facts() []Fact {
	facts := i.ownFacts()
	if i.KeyFill {
		facts = i.fillFacts()
	}
	return slices.DeleteFunc(facts, func(f Fact) bool { return f.Value == "" })
}

func (i Info) fillFacts() []Fact {
	keys := fmt.Sprint(i.Keys)
	if i.Unlisted {
		keys = "not listed"
	}
	return []Fact{
		{Label: "Name", Value: cmp.Or(i.Name, "not recognized")},
		{Label: "Recognized by", Value: roster.Basis(i.KnownBy).Words()},
		{Label: "Serial", Value: string(i.Serial)},
		{Label: "RSI", Value: cmp.Or(text.NonZero(i.RSI), "not listed")},
		{Label: "Keys", Value: keys},
	}
}

func (i Info) ownFacts() []Fact {
	facts := []Fact{
		{Label: "Name", Value: i.Name},
		{Label: "Serial", Value: string(i.Serial)},
		{Label: "Profile", Value: i.Profile},
		{Label: "State", Value: string(i.State)},
		{Label: "Firmware", Value: i.Version},
		{Label: "Keys", Value: fmt.Sprint(i.Keys)},
		{Label: "Not verified", Value: i.Stranger},
	}
	if i.Owned {
		facts = append(facts,
			Fact{Label: "Active keyset", Value: i.ActiveKeyset.String()},
			Fact{Label: "Personality", Value: i.Revision},
			Fact{Label: "Radio ID", Value: text.NonZero(i.ID)},
			Fact{Label: "Alias", Value: i.Alias},
			Fact{Label: "Settings", Value: i.Config.String()},
			Fact{Label: "Options", Value: listOrNone(i.Options)},
			Fact{Label: "Passwords", Value: listOrNone(i.Passwords)},
		)
	}
	for _, fault := range i.Faults {
		facts = append(facts, Fact{Label: "Fault", Value: fault.Error()})
	}
	return facts
}

func listOrNone[T ~string](items []T) string {
	var words []string
	for _, item := range items {
		words = append(words, string(item))
	}
	return cmp.Or(strings.Join(words, " "), "none")
}
